import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { launchBrowser } from '../../../cli/browser/launch';
import { json, listenOnLoopback, NOT_FOUND, script } from '../../../demo/http';
import { BUDGET } from '../../../utils/collect/limits';
import { BIN, rulesOf, scratchFolder, start } from '../../support/cli';
import { opaqueToken } from '../../support/tokens';
import { processes } from '../../support/processes';
import { displayEnvironment } from '../../support/display';
import { testIn } from '../../support/full-run';
import { finished, outcomes, runAudit } from './run-audit';
import { testLaunchOptions } from '../../support/launch-options';

const { folder, write } = scratchFolder();

const token = opaqueToken();
const store = `localStorage.setItem('refresh_token', '${token}')`;
const user = { hasSignedIn: false };
const requested: string[] = [];
const PAGES: Record<string, string> = {
  '/stored': store,
  '/empty': '',
  '/late': `setTimeout(() => fetch('/user').then(() => setTimeout(() => ${store}, 1200)), 300)`,
  '/late-script': `</script><script src="/late.js">`,
  '/late-fetch': `fetch('/slow').then(() => ${store})`,
  '/dialog': `alert('Hello'); ${store}`,
  '/stuck': `${store}; setTimeout(() => { for (;;); })`,
  '/meta-policy': `${store}</script><meta http-equiv="content-security-policy" content="script-src 'self'"><script>`,
  // Three times what an automatic scan of the extension reads, with the token far from either end.
  '/large': `const opening = indexedDB.open('app');
    opening.onupgradeneeded = () => {
      const rows = opening.result.createObjectStore('rows');
      for (let id = 0; id < ${3 * BUDGET.records}; id++)
        rows.put(id === ${2 * BUDGET.records} ? { refresh_token: '${token}' } : { id }, id);
    };
    opening.onsuccess = () => (document.title = 'Filled');
    document.currentScript.remove();`,
  '/by-hand': `setInterval(async () => { if (!localStorage.length && (await (await fetch('/user')).json()).hasSignedIn) { ${store}; fetch('/signed-in'); } }, 200)`,
};
const site = await listenOnLoopback(async ({ pathname }) => {
  requested.push(pathname);
  if (pathname === '/silent') return null;
  if (pathname === '/user') return json(user);
  if (pathname === '/late.js') return script(`setTimeout(() => ${store}, 2000)`);
  if (pathname === '/slow') return new Promise((answer) => setTimeout(answer, 1500, json({})));
  return pathname in PAGES ? { body: `<script>${PAGES[pathname]}</script>` } : NOT_FOUND;
});
const at = (path: string): string => `http://localhost:${site.port}${path}`;
afterAll(() => site.close());

async function deadUrl(): Promise<string> {
  const server = await listenOnLoopback(() => null);
  await server.close();
  return `http://127.0.0.1:${server.port}/`;
}

describe.each(BROWSER_NAMES)('tokenscope audit in %s', (browser) => {
  it('audits a list in fresh contexts, waits for late tokens, and goes on past dead pages', async () => {
    const expected = {
      [at('/stored')]: 'complete',
      [await deadUrl()]: expect.stringContaining('the connection was refused'),
      [at('/empty')]: 'no-tokens',
      [at('/late')]: 'complete',
      [at('/late-script')]: 'complete',
      [at('/late-fetch')]: 'complete',
      [at('/gone')]: expect.stringContaining('404'),
      [at('/dialog')]: 'complete',
    };
    const urls = Object.keys(expected);
    const run = await runAudit(browser, ['--urls', write('urls.txt', urls.join('\r\n')), '--concurrency=3']);
    expect(run.pages.map(({ url }) => url)).toEqual(urls);
    expect(outcomes(run)).toEqual(Object.values(expected));
    expect(run.status).toBe(2);
    expect(run.stdout + run.stderr).not.toContain(token);

    let open = 0;
    const openAtOnce = run.stderr
      .match(/^\[\d\/8\] \S+/gm)!
      .map((line) => (open += line.endsWith('Opening') ? 1 : -1));
    expect([Math.max(...openAtOnce), open]).toEqual([3, 0]);
  });

  testIn('chrome', browser)('gives up on a silent server and on a page that hangs', async () => {
    const urls = [`${at('/silent')}?access_token=${token}`, at('/stuck')];
    const run = await runAudit(browser, [...urls, '--timeout', '2']);
    expect(outcomes(run)).toEqual(urls.map(() => expect.stringContaining('timed out after 2 s')));
    expect(run.stdout + run.stderr).not.toContain(token);
  });

  testIn('chrome', browser)(
    'runs a script on each page: a sign-out that ends elsewhere, a large database, an error with a token',
    async () => {
      const steps = `export default (page, { url }) => {
      if (url.endsWith('/stored')) throw new Error('unexpected ${token}');
      return url.endsWith('/large') && page.waitForFunction("document.title === 'Filled'", { timeout: 0 });
    };
    export const signOut = (page, { url }) =>
      page.goto(url.endsWith('/large') ? url.replace('large', 'empty') : 'http://127.0.0.1:${site.port}/empty');`;
      const urls = [at('/meta-policy'), at('/large'), at('/stored')];
      const run = await runAudit(browser, [...urls, '--script', write('steps.mjs', steps), '--timeout=100']);
      expect(run.pages).toMatchObject([
        { url: urls[0], watch: { logout: { state: 'checked' } } },
        { status: 'complete', tokens: [{ locations: [{ key: `app/rows/${2 * BUDGET.records}` }] }] },
        { error: expect.stringMatching(/^signing in: unexpected \[.+\] \(the tab was at .*\/stored\)/) },
      ]);
      expect(rulesOf(run.pages[0]!)).toContain('token-survives-logout');
      expect(rulesOf(run.pages[0]!)).not.toContain('weak-csp');
      expect(run.stdout + run.stderr).not.toContain(token);
    },
  );

  it('leaves a browser that it connected to as it was', async () => {
    const running = await launchBrowser(browser, testLaunchOptions(browser, { pipe: false }));
    const endpoint = running.wsEndpoint();
    const { pid } = running.process()!;
    onTestFinished(() => void running.process()?.kill());
    // Firefox takes one client at a time.
    await running.disconnect();
    for (const address of [endpoint, new URL(endpoint).host]) {
      const run = await runAudit(browser, [at('/stored'), '--connect', address]);
      expect(run.pages, run.stderr).toMatchObject([{ tokens: [{ type: 'refresh' }] }]);
    }
    expect(processes().has(pid!)).toBe(true);
  });

  testIn('chrome', browser)('opens a window, and audits when the user presses Enter', async () => {
    requested.length = 0;
    user.hasSignedIn = false;
    const flags = ['--browser', browser, '--interactive', '--output', join(folder, 'by-hand.json')];
    const env = await displayEnvironment();
    const running = start(process.execPath, [BIN, 'audit', at('/by-hand'), ...flags], { env });
    const { child, output } = running;
    onTestFinished(() => void child.stdin.end());
    await expect.poll(() => output.stderr, { timeout: 90_000 }).toContain('press Enter');
    user.hasSignedIn = true;
    await expect.poll(() => requested).toContain('/signed-in');
    child.stdin.write('\n');
    const { status, stderr } = await finished(running);
    expect(stderr).toContain('at or above high: refresh-token-storage');
    expect(status).toBe(1);
  });
});
