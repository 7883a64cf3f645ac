// What --login and --logout do inside a frame.
import { readSignInControls } from '../../utils/collect/sign-in-controls';
import type { FieldKind, FrameView } from '../login/view';
import { findCaptcha, findControls } from './login/controls';
import { findForm, isDisabled } from './login/form';

function view(username?: string): FrameView {
  const form = findForm();
  const field = form?.password ?? form?.username ?? form?.code?.[0];
  return {
    url: location.href,
    form: form && {
      fields: (['username', 'password', 'code'] as const).filter((kind) => form[kind]),
      isLabelled: form.isLabelled,
      isBusy: Boolean(field && isDisabled(field)),
    },
    controls: findControls(username).map(({ kind, key, isShown, isInDialog }) => ({
      kind,
      key,
      isShown,
      isInDialog,
    })),
    captcha: findCaptcha(field?.form ?? null),
    hasSignOut: readSignInControls().hasSignOut,
  };
}

function fields(kind: FieldKind): HTMLInputElement[] {
  return [findForm()?.[kind] ?? []].flat();
}

/** Null while the button cannot be pressed. With no button, it is the field in which to press Enter. */
function submitter(): HTMLElement | null {
  const form = findForm();
  if (form?.button) return isDisabled(form.button) ? null : form.button;
  return form?.password ?? form?.username ?? form?.code?.at(-1) ?? null;
}

function control(key: string, username?: string): HTMLElement | null {
  return findControls(username).find((candidate) => candidate.key === key)?.element ?? null;
}

export default { view, fields, submitter, control };
