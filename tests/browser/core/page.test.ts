import type { Page } from 'puppeteer-core';
import { expect, test } from 'vitest';
import { script } from '../../../demo/http';
import { sessionCookie, storing } from '../../support/page-parts';
import { accessToken, fingerprint, opaqueToken } from '../../support/tokens';
import { testIn } from '../../support/full-run';
import { subdomain } from './site';
import { inEachBrowser } from './stage';

const STRICT_POLICY = { 'content-security-policy': "script-src 'self'; require-trusted-types-for 'script'" };

/** Counts the walks that reach the page's globals. */
const TRIPWIRE = `<script>var walks = 0, tripwire = new Proxy({}, { ownKeys: () => (walks++, []) })</script>`;

const call = (page: Page, token: string): Promise<unknown> =>
  page.evaluate(`fetch('/api', { headers: { authorization: 'Bearer ${token}' } }).then(() => {})`);

const writeFile = (page: Page, path: string, contents: string): Promise<unknown> =>
  page.evaluate(`(async () => {
    const names = '${path}'.split('/');
    let folder = await navigator.storage.getDirectory();
    for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
    const file = await (await folder.getFileHandle(names.at(-1), { create: true })).createWritable();
    await file.write(new Blob([${contents}]));
    await file.close();
  })()`);

inEachBrowser('the page, its files and its messages', (stage) => {
  test('a token is found in each part of the page, under a strict policy', async () => {
    const keys = [
      'window.app',
      'window.name',
      'history.state',
      'script#state',
      'meta[name=api-token]',
      'div#app[data-token]',
      'span[data-token]',
      'window.frames[0]',
      'window.config',
    ];
    const tokens = keys.map(() => accessToken());
    const [global, name, state, json, meta, attribute, shadow, blank, framed] = tokens;
    const origin = stage.site.newOrigin();
    const app = stage.site.serve(
      `${origin}/app.js`,
      script(`
        window.app = { auth: new Map([['accessToken', '${global}']]), storage: localStorage, root: document.body };
        localStorage.access_token = '${global}';
        window.name = '${name}';
        history.replaceState({ user: new Map([['token', '${state}']]) }, '');
        frames[0].token = '${blank}';
        const span = document.querySelector('#app').attachShadow({ mode: 'open' }).appendChild(document.createElement('span'));
        span.dataset.token = '${shadow}';
        document.body.__frameworkState = { token: '${accessToken()}' };`),
    );
    const setConfig = stage.site.serve(`${origin}/config.js`, script(`var config = { token: '${framed}' }`));
    const inner = stage.site.page(
      `<script src="${setConfig}"></script>`,
      {},
      `${subdomain('account', origin)}/`,
    );
    const html = `<meta name="api-token" content="${meta}"><div id="app" data-token="${attribute}"></div>
      <script id="state" type="application/json">{"token":"${json}"}</script><form><input name="localName"></form>
      <iframe></iframe><iframe src="${inner}"></iframe><script src="${app}"></script>`;
    const page = await stage.open(stage.site.page(html, STRICT_POLICY, `${origin}/`));
    const report = await stage.expectTokens(page, ...tokens);
    const inPage = (token: string): string[] =>
      report.tokens
        .find((each) => each.fingerprint === fingerprint(token))!
        .locations.flatMap(({ area, key }) => (area === 'page' ? key : []));
    expect(tokens.map(inPage)).toEqual(keys.map((key) => [key]));
    expect(report.status).toBe('complete');
  });

  test('the globals are left alone until a token is seen, and one that comes late reaches the badge', async () => {
    const token = opaqueToken();
    const page = await stage.open(stage.site.page(TRIPWIRE));
    await expect.poll(async () => (await stage.driver.badge(page)).tooltip).toMatch(/no tokens/i);
    expect(await page.evaluate('walks')).toBe(0);
    await call(page, accessToken());
    await stage.expectBadge(page, 'A');
    expect(await page.evaluate('walks')).toBeGreaterThan(0);
    await page.evaluate(`window.accessToken = '${token}'`);
    await stage.expectBadge(page, 'B');
  });

  test('the read calls no getter, is given no token, reads no field and leaves nothing behind', async () => {
    const [session, sent, typed, exposed] = [opaqueToken(), opaqueToken(), accessToken(), accessToken()];
    const spy = `<input type="password" value="${typed}" data-model="${typed}"><input name="shown" value="${typed}"><script>
      const seen = [];
      for (const [owner, name] of [[String.prototype, 'includes'], [String.prototype, 'indexOf'], [RegExp.prototype, 'exec'], [JSON, 'parse'], [JSON, 'stringify']]) {
        const native = owner[name];
        owner[name] = function (...args) { seen.push(this.source, ...args.filter((arg) => typeof arg === 'string')); return native.apply(this, args); };
      }
      let getterCalls = 0;
      Object.defineProperty(window, 'lazy', { enumerable: true, get: () => getterCalls++ });
      Object.defineProperty(HTMLInputElement.prototype, 'value', { get: () => getterCalls++ });
      var state = { get user() { return getterCalls++; }, token: null };
      const names = () => Object.getOwnPropertyNames(window).sort().join()</script>`;
    const page = await stage.open(stage.site.page(spy, sessionCookie(session)));
    const names = await page.evaluate('names()');
    await page.evaluate(`state.token = '${exposed}'`);
    await call(page, sent);
    await stage.expectTokens(page, session, sent, exposed);
    const seen = String(await page.evaluate('seen.join()'));
    expect(seen).toContain(exposed);
    const parts = [session, sent].flatMap((token) => token.match(/[A-Za-z0-9]{6}/g) ?? []);
    expect(parts.filter((part) => seen.includes(part))).toEqual([]);
    expect(await page.evaluate('[getterCalls, names()]')).toEqual([0, names]);
  });

  test('poisoned prototypes and proxies neither run nor hide a token', async () => {
    const exposed = accessToken();
    const hostile = `<script>
      var calls = 0, errors = 0;
      const count = () => void calls++;
      addEventListener('error', () => errors++);
      addEventListener('unhandledrejection', () => errors++);
      const revoked = Proxy.revocable({}, {});
      revoked.revoke();
      var app = [revoked.proxy, new Proxy({}, { ownKeys() { throw new Error('no'); } }), new Proxy({ token: '${exposed}' }, { get: count })];
      for (const name of ['toJSON', 'parent', 'rows'])
        Object.defineProperty(Object.prototype, name, { __proto__: null, get: count, set: count });
      for (const name of ['map', 'join', 'forEach']) Array.prototype[name] = count;
      document.currentScript.remove()</script>`;
    const session = opaqueToken();
    const page = await stage.open(stage.site.page(hostile, sessionCookie(session)));
    expect(await stage.expectTokens(page, session, exposed)).toMatchObject({ status: 'complete' });
    expect(await page.evaluate('`${calls} ${errors}`')).toBe('0 0');
  });

  test('a page that blinds the read earns no plain A', async () => {
    const blind = '<script>Reflect.ownKeys = () => []</script>';
    const page = await stage.open(stage.site.page(blind, sessionCookie(opaqueToken())));
    const gaps = [{ area: 'page', key: 'window', cause: 'unreadable' }];
    await stage.expectView(page, { report: { status: 'incomplete', gaps } });
  });

  testIn('chrome', stage.name)('a budget that ran out is named, and the page earns no plain A', async () => {
    const graph = `<script>var graph = Array.from({ length: 1e6 }, (_, id) => ({ id }))</script>`;
    const page = await stage.open(stage.site.page(graph, sessionCookie(opaqueToken())));
    const gaps = [{ area: 'page', key: 'window', cause: 'limit' }];
    await stage.expectView(page, { report: { status: 'incomplete', gaps } });
  });

  test('files are read while the app holds them, and reading takes no lock', async () => {
    const [inText, inDatabase, rewritten] = [accessToken(), accessToken(), accessToken()];
    const page = await stage.open(stage.site.page('', sessionCookie(opaqueToken())));
    await writeFile(page, 'user/auth.json', `'{"access_token":"${inText}"}'`);
    await writeFile(
      page,
      'app.db',
      `'SQLite format 3\\0', new Uint8Array(300000), '${inDatabase}', new Uint8Array(9)`,
    );
    await writeFile(page, 'model.bin', 'new Uint8Array(4e7)');
    const worker = stage.site.serve(
      `${page.url()}worker.js`,
      script(`(async () => {
        const file = await (await navigator.storage.getDirectory()).getFileHandle('app.db');
        for (;;) {
          const lock = await file.createSyncAccessHandle().catch(() => postMessage('refused'));
          await new Promise((resolve) => setTimeout(resolve, 20));
          lock?.close();
        }
      })()`),
    );
    await page.evaluate(`var refusals = 0; void (new Worker('${worker}').onmessage = () => refusals++)`);
    const inFiles = async (): Promise<object> => {
      await call(page, inText);
      const { tokens = [], gaps } = (await stage.driver.tabView(page)).report ?? {};
      const files = tokens.flatMap(({ fingerprint, locations }) =>
        locations.flatMap(({ area, key }) => (area === 'opfs' ? [[key, fingerprint]] : [])),
      );
      return { gaps, ...Object.fromEntries(files) };
    };
    const expected = { gaps: [], 'app.db': fingerprint(inDatabase), 'user/auth.json': fingerprint(inText) };
    await expect.poll(inFiles).toEqual(expected);
    await writeFile(page, 'user/auth.json', `'{"access_token":"${rewritten}"}'`);
    await expect.poll(inFiles).toEqual({ ...expected, 'user/auth.json': fingerprint(rewritten) });
    expect(await page.evaluate('refusals')).toBe(0);
  });

  test("a token that is posted to another site's frame is reported, and a forged event is not", async () => {
    const [posted, forged] = [accessToken(), accessToken()];
    const widget = stage.site.page(`<script>
      onmessage = ({ isTrusted, origin }) => isTrusted && dispatchEvent(new MessageEvent('message', { origin, data: '${forged}' }))</script>`);
    const html = `${storing(posted)}${storing(forged, 'sessionStorage')}<iframe src="${widget}"></iframe>`;
    const page = await stage.open(stage.site.page(html));
    await stage.expectTokens(page, posted, forged);
    const sentAway = async (): Promise<unknown> => {
      await page.evaluate(
        `frames[0].postMessage({ user: new Map([['token', '${posted}']]), size: 1n }, '*')`,
      );
      const { findings } = await stage.driver.report(page);
      return findings.flatMap(({ rule, token }) => (rule === 'token-sent-cross-site' ? token : []));
    };
    await expect.poll(sentAway).toEqual([fingerprint(posted)]);
  });
});
