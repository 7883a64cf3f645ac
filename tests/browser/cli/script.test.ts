import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { startDemo } from '../../../demo/server';
import { signIn } from '../../../demo/sign-in';
import type { PageReport } from '../../../utils/model/report';
import { pagesOf, ROOT, rulesOf, scratchFolder, tokenscope } from '../../support/cli';
import { launchPlaywright } from '../../support/library-drivers';
import { usually } from '../../support/full-run';
import { runAudit } from './run-audit';

const { folder, write } = scratchFolder();
const EXAMPLE = ['--script', join(ROOT, 'examples/sign-in.mjs')];
const demo = await startDemo();
afterAll(() => demo.close());

it("signs in and out with the example, whose findings are another port's and browser's baseline", async () => {
  const other = await startDemo();
  onTestFinished(() => other.close());
  const inFirefox = await runAudit('firefox', [other.url('local-storage'), ...EXAMPLE, '--require-token']);
  const urls = (['local-storage', 'fetch-no-rotation'] as const).map(demo.url);
  const gate = ['--fail-on', 'info', '--baseline', write('baseline.json', inFirefox.stdout)];
  const inChrome = await runAudit('chrome', [...urls, ...EXAMPLE, ...gate]);

  for (const clean of [inFirefox.pages[0]!, inChrome.pages[0]!]) {
    expect(clean.watch).toMatchObject({ rotation: 'rotates', logout: { state: 'checked', survivors: [] } });
    expect(rulesOf(clean)).toContain('refresh-token-storage');
    expect(rulesOf(clean)).not.toContain('token-survives-logout');
  }
  expect(rulesOf(inChrome.pages[1]!)).toContain('refresh-token-not-rotated');
  expect(inChrome.stderr.match(/^Failed \S+/gm), inChrome.stderr).toEqual([`Failed ${urls[1]}:`]);
  expect([inFirefox.status, inChrome.status]).toEqual([0, 1]);
}, 240_000);

it('does not pass a sign-in that stopped at the provider', async () => {
  const script = `export default async (page) => {
    await page.locator('#sign-in').click();
    await page.waitForSelector('button[value]');
  }`;
  const flags = ['--script', write('stop.mjs', script), '--require-token'];
  expect(await runAudit('chrome', [demo.url('cookie'), ...flags])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a token is required'),
  });
});

it("restores Playwright's storage state, with its IndexedDB", async () => {
  const urls = (['indexed-db', 'local-storage', 'bff'] as const).map(demo.url);
  const path = join(folder, 'state.json');
  const playwright = await launchPlaywright();
  try {
    const page = await playwright.newPage();
    for (const url of urls) await page.goto(url).then(() => signIn(page));
    await page.context().storageState({ path, indexedDB: true });
  } finally {
    await playwright.close();
  }
  const fingerprints = (pages: PageReport[]) =>
    pages.flatMap(({ tokens }) => tokens.map((each) => each.fingerprint));
  const saved = pagesOf(await tokenscope(['audit', '--snapshot', path, '--format', 'json']));

  for (const browser of usually(['chrome'], BROWSER_NAMES)) {
    const { pages } = await runAudit(browser, [...urls, '--storage-state', path]);
    const areas = pages.map(({ tokens }) => [
      ...new Set(tokens.flatMap(({ locations }) => locations.map(({ area }) => area))),
    ]);
    expect(areas, browser).toEqual([['indexedDB'], ['localStorage'], ['cookie']]);
    expect(fingerprints(saved)).toEqual(expect.arrayContaining(fingerprints(pages)));
  }
}, 240_000);
