import type { Page } from 'puppeteer-core';
import { expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { fillDatabase, putRecord } from './databases';
import { inEachBrowser, type Stage } from './stage';
import { sessionCookie, storing } from '../../support/page-parts';
import { accessToken, fingerprint, opaqueToken } from '../../support/tokens';

declare const chrome: WebExtension.Browser;

/** Runs an async function's source where a content script runs, in the tab's frame of this URL. */
async function asContentScript(
  stage: Stage,
  page: Page,
  frameUrl: string,
  job: 'views' | 'forge' | 'session',
  token = '',
) {
  return stage.driver.inExtension(
    async (tabId, frameUrl, job, token) => {
      const frames = await chrome.webNavigation.getAllFrames({ tabId });
      const frameIds = [frames!.find(({ url }) => url === frameUrl)!.frameId];
      const func = async (job: string, tabId: number, token: string): Promise<unknown> => {
        if (job === 'session') return (async () => chrome.storage.session.get(null))().catch(() => 'refused');
        const port = chrome.runtime.connect({ name: job === 'views' ? 'view' : 'frame' });
        if (job === 'views') port.postMessage({ type: 'subscribe', tabId, withSecrets: true });
        return new Promise((resolve) => {
          port.onDisconnect.addListener(() => resolve('hung up'));
          port.onMessage.addListener((command: any) => {
            const claims = {
              origin: location.ancestorOrigins?.[0],
              url: document.referrer,
              frameId: 0,
              tabId,
            };
            const gaps = {
              localStorage: [],
              sessionStorage: [],
              indexedDB: [],
              cacheStorage: [],
              opfs: [],
              page: [],
            };
            port.postMessage({
              type: 'changes',
              changes: [['localStorage', 'access_token', token]],
              ...claims,
            });
            port.postMessage({
              type: 'commit',
              status: { gaps, metaPolicies: [], answered: command.id, ...claims },
            });
            resolve(command);
          });
          (globalThis as any).keptOpen = port;
        });
      };
      const [answer] = await chrome.scripting.executeScript({
        target: { tabId, frameIds },
        func,
        args: [job, tabId, token],
      });
      return answer?.result;
    },
    await stage.driver.tabId(page),
    frameUrl,
    job,
    token,
  );
}

const SPY = `<script>
  const noticed = [];
  addEventListener('load', () => {
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(() => noticed.push('mutation')).observe(document, everything);
  });
  for (const type of ['message', 'storage', 'error', 'unhandledrejection']) addEventListener(type, () => noticed.push(type));
  const describe = async () => ({
    noticed,
    html: document.documentElement.outerHTML,
    storage: [{ ...localStorage }, { ...sessionStorage }, document.cookie],
    databases: await indexedDB.databases(),
    caches: await caches.keys(),
    globals: Object.getOwnPropertyNames(window).sort(),
    natives: [Storage.prototype.getItem, Object.getOwnPropertyDescriptor(Document.prototype, 'cookie').get].map(String),
  })</script>`;

inEachBrowser('trust', (stage) => {
  test('scanning changes nothing in a page', async () => {
    await stage.storeSettings({ scanMode: 'on-request' });
    const [stored, inDatabase] = [accessToken(), accessToken()];
    const page = await stage.open(stage.site.page(storing(stored) + SPY));
    await putRecord(page, 'app', 1, `'${inDatabase}'`);
    await page.evaluate(`caches.open('api').then((cache) => cache.put('/notes', Response.json([])))`);
    const before = await page.evaluate('describe()');
    expect(before).toMatchObject({
      noticed: [],
      natives: [expect.stringContaining('getItem'), expect.stringContaining('cookie')],
    });
    await (await stage.connect(page)).send({ type: 'scan' });
    await stage.expectTokens(page, stored, inDatabase);
    expect(await page.evaluate('describe()')).toEqual(before);
  });

  test("a page's upgrades and deletes go through during scans, and a deleted database stays deleted", async () => {
    const page = await stage.open();
    const view = await stage.connect(page);
    for (let round = 0; round < 3; round++) {
      await fillDatabase(page, 'notes', 5000);
      await view.send({ type: 'complete-scan' });
      await page.evaluate(`(async () => {
        const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
        for (let version = 2; version < 8; version++) (await done(indexedDB.open('notes', version))).close();
        await done(indexedDB.deleteDatabase('notes'));
      })()`);
      await view.send({ type: 'scan' });
      await stage.expectView(page, { progress: null, report: { status: 'no-tokens', gaps: [] } });
      expect(await page.evaluate('indexedDB.databases()')).toEqual([]);
    }
  });

  test('a content script is told nothing about the tab, and cannot speak for another frame', async () => {
    const [session, sent, forged] = [opaqueToken(), opaqueToken(), accessToken()];
    const widget = stage.site.page();
    const page = await stage.open(
      stage.site.page(`<iframe src="${widget}"></iframe>`, sessionCookie(session)),
    );
    await page.evaluate(`fetch('/api', { headers: { authorization: 'Bearer ${sent}' } }).then(() => {})`);
    await stage.expectTokens(page, session, sent);
    expect(await asContentScript(stage, page, widget, 'views')).toBe('hung up');
    expect(await asContentScript(stage, page, widget, 'session')).toBe('refused');
    expect(await asContentScript(stage, page, widget, 'forge', forged)).toEqual({
      type: 'scan',
      id: expect.any(Number),
      effort: 'quick',
      pollIfEmpty: false,
      readsPage: false,
      searchTerms: [],
    });
    const thirdPartyFrames = [
      { origin: new URL(widget).origin, tokens: [{ fingerprint: fingerprint(forged) }] },
    ];
    await stage.expectView(page, { report: { grade: 'A', thirdPartyFrames } });
    await stage.expectTokens(page, session, sent);
  });

  test('a view gets values only if it asks for them', async () => {
    const token = accessToken();
    const page = await stage.open(stage.site.page(storing(token)));
    const view = await stage.connect(page);
    await stage.expectView(page, { secrets: { [fingerprint(token)]: { value: token } } });
    await expect.poll(async () => JSON.stringify(await view.updates())).toContain(fingerprint(token));
    expect(JSON.stringify(await view.updates())).not.toContain(token.split('.')[2]);
  });

  test("the extension's own policy stops it from making a request", async () => {
    const url = `${stage.site.newOrigin()}/from-the-background`;
    const outcome = await stage.driver.inBackground(
      (url) =>
        fetch(url).then(
          () => 'sent',
          () => 'refused',
        ),
      url,
    );
    expect(outcome).toBe('refused');
    expect(stage.site.requests).not.toContain(url);
  });
});
