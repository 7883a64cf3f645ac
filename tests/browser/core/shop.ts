// A small app with a server-side session, whose cookie only its behaviour gives away.
import { text } from 'node:stream/consumers';
import type { Page } from 'puppeteer-core';
import { answerOf } from '../../../cli/page/evaluate';
import { until } from '../../../demo/until';
import { opaqueToken } from '../../support/tokens';
import type { Site } from './site';

export const PASSWORD = 'fictional-horse-9';

const FORM = `<form method=post action=/enter><input name=username value=robin>
  <input name=password type=password><button>Sign in</button></form>`;

export class Shop {
  readonly guest = opaqueToken();
  readonly session = opaqueToken();
  readonly origin: string;

  /** `renews`: whether the sign-in replaces the guest's cookie. Otherwise it sets a readable one beside it. */
  constructor(site: Site, { renews = true } = {}) {
    const origin = (this.origin = site.newOrigin());
    const hidden = (value: string) => `JSESSIONID=${value}; Path=/; HttpOnly; Secure; SameSite=Lax`;
    const given = renews ? hidden(this.session) : `wires=${this.session}; Path=/; Secure; SameSite=Lax`;
    for (const path of ['/', '/orders'])
      site.serve(origin + path, (_url, { headers: { cookie } }) => ({
        headers: { 'cache-control': 'no-store', ...(!cookie && { 'set-cookie': hidden(this.guest) }) },
        body: `<!doctype html><title>Shop</title>${cookie?.includes(this.session) ? '<a href=/logout>Sign out</a>' : FORM}`,
      }));
    site.serve(`${origin}/enter`, async (_url, request) =>
      (await text(request)).includes(PASSWORD)
        ? { status: 303, headers: { location: '/', 'set-cookie': given } }
        : { body: `<!doctype html><title>Shop</title><p>Wrong password${FORM}` },
    );
  }
}

/** Sends the page's form, and waits for the next document. */
export async function submitPassword(page: Page, password = PASSWORD): Promise<void> {
  await page.evaluate(`window.isOld = true; document.forms[0].password.value = '${password}'`);
  await answerOf(() => page.evaluate('document.forms[0].submit()'));
  await until('the answer to the form', () =>
    page.evaluate(`!window.isOld && document.readyState === 'complete'`).catch(() => false),
  );
}
