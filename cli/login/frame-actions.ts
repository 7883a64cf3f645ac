// Looks at a frame, fills its fields and presses its controls.
import type { ElementHandle, Frame, JSHandle } from 'puppeteer-core';
import { within } from '../clock';
import signInPage from '../in-page/sign-in-page?in-page';
import { ANSWER_SECONDS, answerOf } from '../page/evaluate';
import type { FieldKind, FrameView } from './view';

const call = (method: string, ...args: unknown[]): string =>
  `${signInPage}.${method}(...${JSON.stringify(args.filter((arg) => arg !== undefined))})`;

/** Null while the frame is between two documents. */
export function viewFrame(frame: Frame, username?: string): Promise<FrameView | null> {
  return answerOf(() => frame.evaluate(call('view', username)) as Promise<FrameView>);
}

/**
 * False when the field is gone, or the frame has left the origin. The text goes in at one stroke:
 * typed key by key, its rest would go to any frame that took the focus.
 */
export async function fill(frame: Frame, origin: string, kind: FieldKind, text: string): Promise<boolean> {
  const found = (await within(ANSWER_SECONDS, frame.evaluateHandle(call('fields', kind)))) as JSHandle<
    HTMLInputElement[]
  >;
  // A handle dies with its document, so the text cannot reach a later one.
  if (
    !(await found.evaluate((inputs, expected) => inputs.length > 0 && location.origin === expected, origin))
  )
    return false;
  await found.evaluate(async (inputs, whole) => {
    for (const [index, input] of inputs.entries()) {
      const part = inputs.length > 1 ? whole.charAt(index) : whole;
      input.focus();
      if (input.value === part || ((input.readOnly || input.disabled) && input.value)) continue;
      input.select();
      if (input.matches(':focus')) document.execCommand('insertText', false, part);
      if (input.value === '') {
        Reflect.set(HTMLInputElement.prototype, 'value', part, input);
        input.dispatchEvent(new InputEvent('input', { bubbles: true, composed: true }));
      }
      input.dispatchEvent(new KeyboardEvent('keyup', { bubbles: true, composed: true }));
      input.dispatchEvent(new Event('change', { bubbles: true }));
      input.blur();
      // The page's framework takes in one field before the next.
      await Promise.resolve();
    }
  }, text);
  return true;
}

/** Sends the form in one way only, since a second could try the password again. False when it cannot be sent yet. */
export async function submit(frame: Frame): Promise<boolean> {
  const element = await find(frame, call('submitter'));
  if (!element) return false;
  const isField = await element.evaluate((it) =>
    it.matches('input:not([type=submit],[type=button],[type=image])'),
  );
  await answerOf(() => (isField ? element.press('Enter') : click(element)));
  return true;
}

export async function press(frame: Frame, key: string, username?: string): Promise<boolean> {
  const element = await find(frame, call('control', key, username));
  if (element) await answerOf(() => click(element));
  return element !== null;
}

async function find(frame: Frame, expression: string): Promise<ElementHandle<HTMLElement> | null> {
  const handle = await answerOf(() => frame.evaluateHandle(expression));
  return (handle?.asElement() ?? null) as ElementHandle<HTMLElement> | null;
}

/** The mouse would miss a control in a closed menu, and hit a cookie banner that lies over one. */
function click(element: ElementHandle<HTMLElement>): Promise<void> {
  return element.evaluate((control) => {
    const { x, y, width, height } = control.getBoundingClientRect();
    const at = { clientX: x + width / 2, clientY: y + height / 2, view: window, detail: 1 };
    const init = {
      ...at,
      bubbles: true,
      cancelable: true,
      composed: true,
      pointerType: 'mouse',
      isPrimary: true,
    };
    for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup'])
      control.dispatchEvent(new PointerEvent(type, init));
    if (control.isConnected) control.click();
  });
}
