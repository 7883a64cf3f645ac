import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { launchBrowser } from '../../../cli/browser/launch';
import { json, listenOnLoopback, NOT_FOUND } from '../../../demo/http';
import { startDemo } from '../../../demo/server';
import { signIn } from '../../../demo/sign-in';
import { BUDGET } from '../../../utils/collect/limits';
import { BIN, pagesOf, ROOT, rulesOf, scratchFolder, start, tokenscope } from '../../support/cli';
import { launchPlaywright } from '../../support/library-drivers';
import { opaqueToken } from '../../support/tokens';

// Each test starts a browser, and some sign in to several pages.
vi.setConfig({ testTimeout: 300_000 });

const { folder, write } = scratchFolder();
const EXAMPLE_SCRIPT = join(ROOT, 'examples/sign-in.mjs');

const token = opaqueToken();
const store = `localStorage.setItem('refresh_token', '${token}')`;
const user = { hasSignedIn: false };
const requested: string[] = [];
const PAGES: Record<string, string> = {
  '/stored': store,
  '/empty': '',
  '/late': `setTimeout(() => fetch('/user').then(() => setTimeout(() => ${store}, 1200)), 300)`,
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
    opening.onsuccess = () => (document.title = 'Filled');`,
  '/by-hand': `setInterval(async () => { if (!localStorage.length && (await (await fetch('/user')).json()).hasSignedIn) { ${store}; fetch('/signed-in'); } }, 200)`,
};
const site = await listenOnLoopback(({ pathname }) => {
  requested.push(pathname);
  if (pathname === '/silent') return null;
  if (pathname === '/user') return json(user);
  return pathname in PAGES ? { body: `<script>${PAGES[pathname]}</script>` } : NOT_FOUND;
});
const at = (path: string): string => `http://localhost:${site.port}${path}`;
const demo = await startDemo();
afterAll(() => Promise.all([demo.close(), site.close()]));

async function deadUrl(): Promise<string> {
  const server = await listenOnLoopback(() => null);
  await server.close();
  return `http://127.0.0.1:${server.port}/`;
}

/** The live processes, as pairs of id and parent. */
function processes(): number[][] {
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => /\d\s+[^Z\d\s]/.test(line))
    .map((line) => line.match(/\d+/g)!.map(Number));
}

function descendants(ancestor: number, all = processes()): number[] {
  return all
    .filter(([, parent]) => parent === ancestor)
    .flatMap(([pid]) => [pid!, ...descendants(pid!, all)]);
}

it("a baseline from another port and browser excuses a sign-in's findings, and no new one", async () => {
  const other = await startDemo();
  onTestFinished(() => other.close());
  const baseline = join(folder, 'baseline.json');
  const common = ['--script', EXAMPLE_SCRIPT, '--fail-on', 'info'];
  const first = ['audit', other.url('local-storage'), ...common, '--format', 'json', '--output', baseline];
  expect((await tokenscope([...first, '--browser', 'firefox'])).status).toBe(1);

  const urls = [demo.url('local-storage'), demo.url('session-storage')];
  const { status, stderr } = await tokenscope(['audit', ...urls, ...common, '--baseline', baseline]);
  expect(stderr.match(/^Failed \S+/gm), stderr).toEqual([`Failed ${urls[1]}:`]);
  expect(status).toBe(1);
});

describe.each(BROWSER_NAMES)('tokenscope audit in %s', (browser) => {
  const args = (...more: string[]): string[] => ['audit', '--browser', browser, '--format', 'json', ...more];

  it('audits a list in fresh contexts, waits for a late token, and goes on past dead pages', async () => {
    const urls = [at('/stored'), await deadUrl(), at('/empty'), at('/late'), at('/gone'), at('/dialog')];
    const run = await tokenscope(args('--urls', write('urls.txt', urls.join('\r\n')), '--concurrency', '2'));
    const pages = pagesOf(run);
    expect(pages.map(({ url }) => url)).toEqual(urls);
    expect(pages.map(({ status }) => status)).toEqual([
      'complete',
      'error',
      'no-tokens',
      'complete',
      'error',
      'complete',
    ]);
    expect(pages[4]?.error).toContain('404');
    expect(run.status).toBe(2);
    expect(run.stdout + run.stderr).not.toContain(token);

    let open = 0;
    const openAtOnce = run.stderr
      .match(/^\[\d\/6\] \S+/gm)!
      .map((line) => (open += line.endsWith('Opening') ? 1 : -1));
    expect([Math.max(...openAtOnce), open]).toEqual([2, 0]);
  });

  it('gives up on a silent server and on a page that hangs', async () => {
    const run = await tokenscope(
      args(`${at('/silent')}?access_token=${token}`, at('/stuck'), '--timeout', '3'),
    );
    const timedOut = { status: 'error', error: expect.stringContaining('timed out after 3 s') };
    expect(pagesOf(run)).toMatchObject([timedOut, timedOut]);
    expect(run.stdout + run.stderr).not.toContain(token);
  });

  it('signs in and out with the example script', async () => {
    const urls = (['local-storage', 'leaky-logout', 'fetch-no-rotation'] as const).map(demo.url);
    const run = await tokenscope(
      args(...urls, '--script', EXAMPLE_SCRIPT, '--require-token', '--concurrency', '2'),
    );
    const [clean, leaky, reusing] = pagesOf(run);
    expect(run.status, run.stderr).toBe(1);
    expect(clean?.watch).toMatchObject({ rotation: 'rotates', logout: { state: 'checked', survivors: [] } });
    expect(rulesOf(clean!)).toContain('refresh-token-storage');
    expect(rulesOf(clean!)).not.toContain('token-survives-logout');
    expect(rulesOf(leaky!)).toContain('token-survives-logout');
    expect(rulesOf(reusing!)).toContain('refresh-token-not-rotated');
  });

  it("checks the app's storage when the sign-out ends at another site", async () => {
    const elsewhere = `http://127.0.0.1:${site.port}/empty`;
    const script = `export default () => {}; export const signOut = (page) => page.goto('${elsewhere}');`;
    const [page] = pagesOf(
      await tokenscope(args(at('/meta-policy'), '--script', write('leave.mjs', script))),
    );
    expect(page).toMatchObject({ url: at('/meta-policy'), watch: { logout: { state: 'checked' } } });
    expect(rulesOf(page!)).toContain('token-survives-logout');
    expect(rulesOf(page!)).not.toContain('weak-csp');
  });

  it("keeps a token out of a script's error", async () => {
    const script = `export default () => { throw new Error('unexpected ${token}') }`;
    const run = await tokenscope(args(at('/meta-policy'), '--script', write('quote.mjs', script)));
    expect(pagesOf(run)[0]!.error).toMatch(/unexpected \[token \w+\]/);
    expect(run.stdout + run.stderr).not.toContain(token);
  });

  it('reads a large database to its end', async () => {
    const script = `export default (page) => page.waitForFunction("document.title === 'Filled'", { timeout: 0 })`;
    const run = await tokenscope(
      args(at('/large'), '--script', write('wait.mjs', script), '--timeout', '200'),
    );
    expect(pagesOf(run)).toMatchObject([
      { status: 'complete', tokens: [{ locations: [{ key: `app/rows/${2 * BUDGET.records}` }] }] },
    ]);
  });

  it('does not pass a sign-in that failed', async () => {
    const script = `export default async (page) => {
      if (page.url().includes('memory')) throw new Error('wrong password');
      await page.locator('#sign-in').click();
      await page.waitForSelector('button[value]');
    }`;
    const urls = [demo.url('memory'), demo.url('cookie')];
    const run = await tokenscope(args(...urls, '--script', write('fail.mjs', script), '--require-token'));
    expect(run.stderr).toContain(
      `could not be audited: signing in: wrong password (the tab was at ${urls[0]})`,
    );
    expect(run.stderr).toContain('a token is required');
  });

  it("restores Playwright's storage state, with its IndexedDB", async () => {
    const names = ['indexed-db', 'local-storage', 'bff'] as const;
    const path = join(folder, 'state.json');
    const playwright = await launchPlaywright();
    try {
      const page = await playwright.newPage();
      for (const name of names) await page.goto(demo.url(name)).then(() => signIn(page));
      await page.context().storageState({ path, indexedDB: true });
    } finally {
      await playwright.close();
    }
    const live = pagesOf(await tokenscope(args(...names.map(demo.url), '--storage-state', path)));
    const areas = live.map(({ tokens }) => [
      ...new Set(tokens.flatMap(({ locations }) => locations.map(({ area }) => area))),
    ]);
    expect(areas).toEqual([['indexedDB'], ['localStorage'], ['cookie']]);

    const saved = pagesOf(await tokenscope(['audit', '--snapshot', path, '--format', 'json']));
    const fingerprints = (pages: typeof live) =>
      pages.flatMap(({ tokens }) => tokens.map((each) => each.fingerprint));
    expect(fingerprints(saved)).toEqual(expect.arrayContaining(fingerprints(live)));
  });

  it('leaves a browser that it connected to as it was', async () => {
    const running = await launchBrowser(browser, { pipe: false });
    const endpoint = running.wsEndpoint();
    const { pid } = running.process()!;
    onTestFinished(() => void running.process()?.kill());
    // Firefox takes one client at a time.
    await running.disconnect();
    for (const address of [endpoint, new URL(endpoint).host]) {
      const run = await tokenscope(args(at('/stored'), '--connect', address));
      expect(pagesOf(run), run.stderr).toMatchObject([{ tokens: [{ type: 'refresh' }] }]);
    }
    expect(processes().map(([id]) => id)).toContain(pid);
  });

  it('leaves no browser process after Ctrl-C', async () => {
    requested.length = 0;
    const { child, done } = start(process.execPath, [BIN, ...args(at('/silent'))]);
    await expect.poll(() => requested, { timeout: 60_000 }).toContain('/silent');
    const browserProcesses = descendants(child.pid!);
    expect(browserProcesses.length).toBeGreaterThan(1);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ status: 130, stdout: '' });
    await expect.poll(() => processes().filter(([pid]) => browserProcesses.includes(pid!))).toEqual([]);
  });

  it('opens a window, and audits when the user presses Enter', async () => {
    requested.length = 0;
    user.hasSignedIn = false;
    const command = [
      process.execPath,
      BIN,
      ...args(at('/by-hand'), '--interactive', '--output', join(folder, 'by-hand.json')),
    ];
    const needsDisplay = process.platform === 'linux' && !process.env.DISPLAY;
    const { child, output, done } = needsDisplay
      ? start('xvfb-run', ['-a', ...command])
      : start(command[0]!, command.slice(1));
    onTestFinished(() => void child.stdin.end());
    // Debian's xvfb-run sends stderr to stdout.
    await expect.poll(() => output.stdout + output.stderr, { timeout: 90_000 }).toContain('press Enter');
    user.hasSignedIn = true;
    await expect.poll(() => requested).toContain('/signed-in');
    child.stdin.write('\n');
    const { status, stdout, stderr } = await done;
    expect(stdout + stderr).toContain('at or above high: refresh-token-storage');
    expect(status).toBe(1);
  });
});
