import { answerOf } from '../cli/page/evaluate';
import type { AccountId } from './accounts';
import type { Action } from './pages';
import { until } from './until';

/** A Puppeteer or Playwright page that shows a demo page. */
interface DemoTab {
  evaluate(script: string): Promise<unknown>;
}

export async function signIn(page: DemoTab, account: AccountId = 'u-1001'): Promise<void> {
  await click(page, '#sign-in');
  await click(page, `button[value="${account}"]`);
  await expectState(page, 'signed-in');
}

export async function signOut(page: DemoTab): Promise<void> {
  const confirm = 'button[name="logout"]';
  await click(page, '#sign-out');
  // The provider does not ask when its own session has ended already.
  await waitFor(page, `${confirm}, [data-state="signed-out"], [data-state="failed"]`);
  if (await has(page, confirm)) await click(page, confirm);
  await expectState(page, 'signed-out');
}

export const refresh = (page: DemoTab): Promise<string> => perform(page, 'refresh');
export const callApi = (page: DemoTab): Promise<string> => perform(page, 'call-api');

/** Presses a button of a signed-in page, and gives the message that the page then shows. */
export async function perform(
  page: DemoTab,
  action: Exclude<Action, 'sign-in' | 'sign-out'>,
): Promise<string> {
  await click(page, `#${action}`);
  return expectState(page, 'signed-in');
}

async function expectState(page: DemoTab, state: 'signed-in' | 'signed-out'): Promise<string> {
  await waitFor(page, '[data-state]:not([data-state="busy"])');
  const message = String(await page.evaluate(`${find('output')}.textContent`));
  if (!(await has(page, `[data-state="${state}"]`)))
    throw new Error(`The demo page is not ${state}: ${message}`);
  return message;
}

async function click(page: DemoTab, selector: string): Promise<void> {
  await waitFor(page, `${selector}:enabled`);
  await answerOf(() => page.evaluate(`${find(selector)}.click()`));
}

const find = (selector: string): string => `document.querySelector(${JSON.stringify(selector)})`;
const has = (page: DemoTab, selector: string): Promise<unknown> =>
  page.evaluate(`document.readyState === 'complete' && ${find(selector)} !== null`);
const waitFor = (page: DemoTab, selector: string): Promise<unknown> =>
  until(`${selector} in the demo`, () => has(page, selector));
