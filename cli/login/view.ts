/** What one frame shows of a sign-in. It holds no text of the page, and nothing that was typed. */
export interface FrameView {
  url: string;
  form: FormView | null;
  /** The controls that could lead on, best first within each kind. */
  controls: ControlView[];
  /** The name of a CAPTCHA that is shown and not solved. */
  captcha: string | null;
  /** Whether there is a sign-out control, even in a closed menu. */
  hasSignOut: boolean;
}

export interface FormView {
  fields: FieldKind[];
  /** Its own words say that it signs in. An email field alone may be a newsletter's. */
  isLabelled: boolean;
  /** Its button is there but cannot be pressed, as while it is being sent. */
  isBusy: boolean;
}

export type FieldKind = 'username' | 'password' | 'code';

export interface ControlView {
  /** `account` names the user, as in a provider's list of accounts. `menu` may open one that holds the sign-out. */
  kind: 'sign-in' | 'sign-out' | 'account' | 'proceed' | 'skip' | 'menu';
  /** Tells it from the document's other controls, and finds it again. */
  key: string;
  isShown: boolean;
  isInDialog: boolean;
}
