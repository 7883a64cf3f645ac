// The library gives what the command gives. ../end-to-end/agreement.test.ts compares the other faces.
import { audit, watch, type PageReport } from 'tokenscope';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { STORAGE_PAGES } from '../../../demo/pages';
import { startDemo } from '../../../demo/server';
import { signIn } from '../../../demo/sign-in';
import { scratchFolder } from '../../support/cli';
import { DRIVER_NAMES, useDriver } from '../../support/library-drivers';
import { usually } from '../../support/full-run';
import { runAudit } from './run-audit';

const NAMES = Object.keys(STORAGE_PAGES) as (keyof typeof STORAGE_PAGES)[];
const demo = await startDemo();
afterAll(() => demo.close());

const script = scratchFolder().write(
  'sign-in.mjs',
  `export default async (page) => {
    await page.locator('#sign-in').click();
    await page.locator('button[value="u-1001"]').click();
    await page.waitForSelector('[data-state="signed-in"]');
  }`,
);

/** All that does not depend on the tokens' values. Only some faces see the answers of a token endpoint. */
function verdict({ status, score, grade, tokens, findings }: PageReport): object {
  const stored = tokens.filter(({ locations }) => locations.some(({ area }) => area !== 'memory'));
  const isAboutStored = ({ token }: { token?: string }) =>
    stored.some(({ fingerprint }) => fingerprint === token);
  return {
    status,
    grade,
    score: stored.length > 0 ? score : 'in memory',
    tokens: stored
      .map(({ type, locations }) => `${type} ${locations.map(({ area, key, path }) => [area, key, path])}`)
      .sort(),
    findings: findings
      .filter(isAboutStored)
      .map(({ id, severity }) => `${severity} ${id}`)
      .sort(),
  };
}

const DRIVERS = usually(['Puppeteer in Chrome'], DRIVER_NAMES);
/** The drivers share the pages among them. */
const shareOf = (driver: (typeof DRIVER_NAMES)[number]) =>
  NAMES.filter((_, index) => DRIVERS[index % DRIVERS.length] === driver);

let byCommand: PageReport[];
beforeAll(async () => {
  const run = await runAudit('chrome', [...NAMES.map(demo.url), '--script', script, '--concurrency', '3']);
  byCommand = run.pages;
}, 240_000);
const expectedOf = (name: (typeof NAMES)[number]): object => verdict(byCommand[NAMES.indexOf(name)]!);

it('the command grades the storage pages from bad to good in Chrome', () => {
  expect(byCommand.map(({ grade }) => grade).join('')).toMatch(/^[DF][CD][CD][BC]AA$/);
});

describe.each(DRIVERS)('the library agrees under %s', (driver) => {
  const newTab = useDriver(driver);

  it.each(shareOf(driver))('on %s', async (name) => {
    const expected = expectedOf(name);
    const tab = await newTab();
    const watcher = await watch(tab);
    await tab.goto(demo.url(name));
    await signIn(tab);
    expect(verdict(await watcher.stop())).toEqual(expected);
    // One look at the storage cannot tell tokens in memory from none.
    if (name === 'memory') expect((await audit(tab)).status).toBe('no-tokens');
    else expect(verdict(await audit(tab))).toEqual(expected);
  });
});
