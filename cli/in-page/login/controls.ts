// Finds the controls that lead through a sign-in or a sign-out, and a CAPTCHA in their way.
import {
  CONTROLS,
  isShown,
  labelsOf,
  openRoots,
  purposeOf,
  selectAll,
} from '../../../utils/collect/sign-in-controls';
import { purposeOfLabel } from '../../../utils/collect/sign-in-words';
import { OTHER_WAY } from '../../login/form-words';
import type { ControlView } from '../../login/view';
import { ancestorsOf, isDisabled, meaningOf } from './form';

const OPENS_MENU =
  'summary,[aria-haspopup]:not([aria-haspopup=false]),[aria-expanded=false],[data-toggle=dropdown],[data-bs-toggle=dropdown]';
const DIALOG = 'dialog,[role=dialog],[role=alertdialog],[aria-modal=true]';

const CAPTCHAS = {
  reCAPTCHA: '.g-recaptcha,iframe[src*="/recaptcha/"]',
  hCaptcha: '.h-captcha,iframe[src*="hcaptcha.com"]',
  Turnstile: '.cf-turnstile,iframe[src*="challenges.cloudflare.com"]',
  CAPTCHA:
    ':is(input,img,iframe,div):is([name*=captcha i],[id*=captcha i],[class*=captcha i],[src*=captcha i],[title*=captcha i])',
};
/** These ask nothing of the user. */
const INVISIBLE_CAPTCHA =
  '.grecaptcha-badge,[data-size=invisible],[src*="size=invisible"],button,[type=submit]';

type Control = ControlView & { element: HTMLElement };

export function findControls(username = ''): Control[] {
  const roots = openRoots();
  const elements = new Set([
    ...selectAll<HTMLElement>(roots, `${CONTROLS},${OPENS_MENU}`),
    ...unmarkedControls(roots),
  ]);
  const seen = new Map<string, number>();
  const controls = [...elements].flatMap((element) => {
    const kind = isDisabled(element) ? null : kindOf(element, username.toLowerCase());
    if (!kind) return [];
    const isInDialog = ancestorsOf(element).some((ancestor) => ancestor.matches(DIALOG));
    const name = `${kind} ${isInDialog} ${digest(labelsOf(element).join())}`;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return { element, kind, key: `${name} ${seen.get(name)}`, isShown: isShown(element), isInDialog };
  });
  return controls.sort((a, b) => rank(b) - rank(a));
}

function kindOf(element: HTMLElement, username: string): ControlView['kind'] | null {
  const meaning = meaningOf(element);
  if (meaning === 'sign-in' || meaning === 'sign-out' || meaning === 'proceed' || meaning === 'skip')
    return meaning;
  if (element.matches(OPENS_MENU)) return 'menu';
  if (username && labelsOf(element).some((label) => label.toLowerCase().includes(username))) return 'account';
  const staysOnPage = !element.matches('a[href]:not([href="#"])') && !(element as HTMLButtonElement).form;
  return meaning === 'menu' && staysOnPage ? 'menu' : null;
}

/** Text that only a script makes a control. */
function unmarkedControls(roots: ParentNode[]): HTMLElement[] {
  return selectAll<HTMLElement>(roots, ':is(div,span,li,p):not(:has(*))').filter(
    (element) =>
      purposeOfLabel(element.textContent) &&
      !element.closest(CONTROLS) &&
      getComputedStyle(element).cursor === 'pointer',
  );
}

function rank({ element, isShown, isInDialog }: Control): number {
  const labels = labelsOf(element).join(' ');
  const isOtherWay = purposeOf(element) === 'sign-in' && OTHER_WAY.test(labels);
  const isAboutUser =
    /account|profile|user|avatar/i.test(labels + element.className) || element.querySelector('img') !== null;
  // "Sign out of all devices" would end the sessions of whoever shares the account.
  const isWider = /\b(?:all|other|everywhere)\b/i.test(labels);
  const virtues = [!isWider, isShown, isInDialog, !isOtherWay, isAboutUser, meaningOf(element) === 'menu'];
  return virtues.reduce((sum, virtue) => sum * 2 + Number(virtue), 0);
}

function digest(text: string): number {
  return [...text.slice(0, 200)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) | 0, 0);
}

export function findCaptcha(around: Element | null): string | null {
  const roots = around ? [around] : openRoots();
  const answers = selectAll<HTMLInputElement>(roots, '[name$=captcha-response],[name=cf-turnstile-response]');
  if (answers.some(({ value }) => value)) return null;
  const asks = (element: Element): boolean => isShown(element) && !element.closest(INVISIBLE_CAPTCHA);
  return Object.entries(CAPTCHAS).find(([, selector]) => selectAll(roots, selector).some(asks))?.[0] ?? null;
}
