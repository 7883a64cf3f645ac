// Decides what --login does next, from what the tab and its popups show.
import { purposeOfAddress } from '../../utils/collect/sign-in-words';
import { originOf } from '../../utils/model/site';
import type { ControlView, FieldKind, FrameView } from './view';

/** Each press may leave the site, so a page of many "Sign in" links is not tried to its end. */
const MOST_PRESSES = 8;

export interface PlacedView extends FrameView {
  /** Whether the account may be typed there. */
  isTrusted: boolean;
  /** A page of the app itself, not of its provider. */
  isApp: boolean;
}

export interface Attempt {
  sent: Set<FieldKind>;
  /** By `pressId`. */
  pressed: Set<string>;
}

export type Step<View> =
  | { action: 'fill'; view: View; fields: FieldKind[] }
  | { action: 'press'; view: View; control: ControlView }
  /** Nothing can be done unless the page changes. */
  | { action: 'stuck'; view?: View; reason: string }
  /** No form is left. The watcher knows whether that is a sign-in. */
  | { action: 'check' };

export function pressId({ url }: FrameView, { key }: ControlView): string {
  return `${url.replace(/[?#].*/, '')} ${key}`;
}

export function nextStep<View extends PlacedView>(views: View[], attempt: Attempt): Step<View> {
  const trusted = views.filter(({ isTrusted }) => isTrusted);
  const { sent, pressed } = attempt;
  const hasBegun = sent.size > 0 || pressed.size > 0;
  // A signed-in page may well have a form with a password or a code.
  const isSignedIn = trusted.some((view) => view.isApp && showsSignedIn(view));
  if (isSignedIn) return { action: 'check' };

  const forms = trusted.filter((view) => isSignInForm(view, attempt));
  const withForm = forms.find(({ form }) => form?.fields.includes('password')) ?? forms[0];
  if (withForm) return formStep(withForm, attempt);

  const press = pressed.size < MOST_PRESSES ? findPress(trusted, attempt) : undefined;
  if (press) return press;
  const blocked = trusted.find(({ captcha, isApp }) => captcha && !(isApp && sent.has('password')));
  if (blocked) return captchaStep(blocked);
  const foreign = views.find(({ isTrusted, form }) => !isTrusted && form?.fields.includes('password'));
  if (foreign && !sent.has('password')) {
    const reason = `the only form is on ${originOf(foreign.url)}, and nothing shows that this is the site's provider. If it is, name its page with --login-url`;
    return { action: 'stuck', reason };
  }
  if (hasBegun) return { action: 'check' };
  return {
    action: 'stuck',
    reason: 'no sign-in form or link was found. Name its page with --login-url, or use --script',
  };
}

export function showsSignedIn({ hasSignOut, controls, form }: FrameView): boolean {
  // The page that asks for a code often offers a way out.
  return (
    hasSignOut && !form?.isLabelled && !controls.some(({ kind, isShown }) => kind === 'sign-in' && isShown)
  );
}

function isSignInForm(view: PlacedView, { sent, pressed }: Attempt): boolean {
  const { form, url, isApp, controls } = view;
  if (!form) return false;
  if (form.fields.includes('password')) return true;
  const isSignInPage = !isApp || purposeOfAddress(url) === 'sign-in';
  if (form.fields.includes('code'))
    return (
      sent.size > 0 && (form.isLabelled || isSignInPage || /verif|[2m]fa|otp|factor|challenge/i.test(url))
    );
  if (sent.has('password')) return form.isLabelled;
  const hasOtherLead = controls.some(({ kind }) => kind === 'sign-in');
  return (
    form.isLabelled ||
    isSignInPage ||
    pressed.size > 0 ||
    (!hasOtherLead && controls.some(({ kind }) => kind === 'proceed'))
  );
}

function formStep<View extends PlacedView>(view: View, { sent }: Attempt): Step<View> {
  const fields = view.form?.fields ?? [];
  const stuck = (reason: string): Step<View> => ({ action: 'stuck', view, reason });
  if (view.captcha) return captchaStep(view);
  if (fields.includes('password') && sent.has('password'))
    return stuck(
      'the form is still there. Check TOKENSCOPE_USERNAME and TOKENSCOPE_PASSWORD; they were tried once',
    );
  if (fields.includes('code') && sent.has('code'))
    return stuck(
      "the one-time code was not accepted. Check TOKENSCOPE_TOTP_SECRET and this computer's clock",
    );
  if (fields.every((field) => field === 'username') && sent.size > 0)
    return stuck('the form asks for the user name again. Check TOKENSCOPE_USERNAME');
  return view.form?.isBusy ? stuck('the form is disabled') : { action: 'fill', view, fields };
}

function captchaStep<View extends PlacedView>(view: View): Step<View> {
  const name = view.captcha === 'CAPTCHA' ? '' : ` (${view.captcha})`;
  return {
    action: 'stuck',
    view,
    reason: `the page shows a CAPTCHA${name}. Sign in by hand with --interactive`,
  };
}

function findPress<View extends PlacedView>(
  views: View[],
  { sent, pressed }: Attempt,
): Step<View> | undefined {
  const kindsIn = ({ isApp }: View): ControlView['kind'][] => {
    // Once the password is sent, only the provider's questions are answered.
    if (sent.has('password')) return isApp ? [] : ['skip', 'proceed'];
    return isApp ? ['sign-in'] : ['account', 'sign-in', 'proceed'];
  };
  // While a provider's popup or frame is open, the app's own controls would only open another.
  const provider = views.filter(({ isApp }) => !isApp);
  for (const view of pressed.size > 0 && provider.length > 0 ? provider : views) {
    for (const kind of kindsIn(view)) {
      const control = view.controls.find(
        (it) =>
          it.kind === kind &&
          (it.isShown || (kind === 'sign-in' && pressed.size === 0)) &&
          !pressed.has(pressId(view, it)),
      );
      if (control) return { action: 'press', view, control };
    }
  }
  return undefined;
}
