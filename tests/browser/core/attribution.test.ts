import { expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { script } from '../../../demo/http';
import { inEachBrowser, type Stage } from './stage';
import { storing } from '../../support/page-parts';
import { accessToken, fingerprint } from '../../support/tokens';

declare const chrome: WebExtension.Browser;

const BEHAVIOUR = `(() => {
  const attempt = (action) => { try { return action(); } catch (error) { return [error instanceof TypeError, error.message]; } };
  const { getItem } = Storage.prototype;
  const shape = (owner, name) => {
    const { value, get, set, ...flags } = Object.getOwnPropertyDescriptor(owner, name);
    const method = value ?? get;
    return [flags, method.name, method.length, Object.getOwnPropertyNames(method), /native code/.test(method), typeof set];
  };
  let conversions = 0;
  document.cookie = 'theme=dark';
  return [
    localStorage.getItem('access_token'), localStorage.getItem('missing'), document.cookie,
    localStorage.getItem({ toString: () => (conversions++, 'access_token') }), conversions,
    attempt(() => localStorage.getItem()), attempt(() => getItem.call({}, 'a')), attempt(() => new getItem('a'))[0],
    attempt(() => localStorage.getItem(Symbol())), getItem === sessionStorage.getItem,
    shape(Storage.prototype, 'getItem'), shape(Document.prototype, 'cookie'),
    Object.getOwnPropertyNames(window).sort(), Object.keys(Storage.prototype),
  ];
})()`;

async function attribute(stage: Stage, origins: string[]): Promise<void> {
  await stage.storeSettings({
    sites: Object.fromEntries(origins.map((origin) => [origin, { attribution: true }])),
  });
  const registered = () =>
    stage.driver.inExtension(async () => (await chrome.scripting.getRegisteredContentScripts()).length);
  await expect.poll(registered).toBe(origins.length > 0 ? 2 : 0);
}

const forge = (detail: unknown): string =>
  `document.dispatchEvent(new CustomEvent('tokenscope-read', { detail: ${JSON.stringify(JSON.stringify(detail))} }))`;

inEachBrowser('script attribution', (stage) => {
  function readingPage(token: string): { url: string; origin: string; reader: string } {
    const reader = stage.site.serve(
      `${stage.site.newOrigin()}/reader.js`,
      script(`localStorage.getItem('access_token')`),
    );
    const listen = `<script>let heard = 0; document.addEventListener('tokenscope-read', () => heard++)</script>`;
    const url = stage.site.page(`${listen}${storing(token)}<script src="${reader}?visitor=7"></script>`);
    return { url, origin: new URL(url).origin, reader };
  }

  test('it runs only on the site where it is on, and stops when turned off', async () => {
    const token = accessToken();
    const [chosen, other] = [readingPage(token), readingPage(token)];
    const page = await stage.open(chosen.url);
    expect(await page.evaluate('heard')).toBe(0);
    await attribute(stage, [chosen.origin]);
    await page.goto(other.url);
    expect(await page.evaluate('heard')).toBe(0);
    await page.goto(chosen.url);
    const reads = [{ token: fingerprint(token), script: chosen.reader, thirdParty: true }];
    await stage.expectView(page, { report: { watch: { reads } } });
    await attribute(stage, []);
    await page.reload();
    expect(await page.evaluate('heard')).toBe(0);
  });

  test('the page behaves as before', async () => {
    const { url, origin } = readingPage(accessToken());
    const page = await stage.open(url);
    const before = await page.evaluate(BEHAVIOUR);
    await attribute(stage, [origin]);
    await page.reload();
    expect(await page.evaluate('heard')).toBe(1);
    expect(await page.evaluate(BEHAVIOUR)).toEqual(before);
  });

  test('malformed reports are dropped, and a report cannot name another origin', async () => {
    const token = accessToken();
    const url = stage.site.page(storing(token));
    await attribute(stage, [new URL(url).origin]);
    const page = await stage.open(url);
    const read = { area: 'localStorage', key: 'access_token' };
    const last = `${stage.site.newOrigin()}/last.js`;
    const reports = [
      null,
      { ...read, script: 'javascript:alert(1)' },
      { ...read, script: { href: last } },
      { ...read, script: `${last}${'x'.repeat(2000)}` },
      { ...read, area: 'memory', script: `${last}on` },
      {
        ...read,
        script: `${last}?email=marta@example.test`,
        kind: 'signed-out',
        origin: 'https://bank.test',
      },
    ];
    await page.evaluate(reports.map(forge).join(';'));
    await stage.expectView(page, { report: { watch: { logout: null, reads: [{ script: last }] } } });
  });
});
