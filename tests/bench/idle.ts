import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type WebExtension from 'webextension-polyfill';
import type { BrowserName } from '../../cli/browser/catalogue';
import type { Driver } from '../../scripts/driver/driver';
import { fillDatabase } from '../browser/core/databases';
import { storing } from '../support/page-parts';
import { accessToken } from '../support/tokens';
import { cpuTimes, LABELS, median, withPair } from './measure';
import type { Row } from './row';

declare const chrome: WebExtension.Browser;

/** Two database polls long. The median of several leaves out the browser's own chores. */
const WINDOW_MS = 8100;
const WINDOWS = 9;
/** Until the browser has done the chores of its start, and has suspended the background. */
const SETTLE_MS = 45_000;

/** Percent of a core, over all of the browser's processes. */
async function idleLoad(driver: Driver): Promise<number> {
  const loads = [];
  let before = await cpuTimes(driver);
  for (let count = 0; count < WINDOWS; count++) {
    await sleep(WINDOW_MS);
    const after = await cpuTimes(driver);
    const used = [...after].reduce((sum, [id, time]) => sum + time - (before.get(id) ?? 0), 0);
    loads.push((used / WINDOW_MS) * 100);
    before = after;
  }
  return median(loads);
}

/** Counts the times that the collector lists Web Storage, which every poll does. */
async function pollsIn(driver: Driver, page: Page, timeMs: number): Promise<number> {
  const tabId = await driver.tabId(page);
  const takeCount = () =>
    driver.inExtension(async (tabId) => {
      const func = (): number => {
        const world = globalThis as { polls?: number };
        const { getOwnPropertyNames } = Object;
        const { polls } = world;
        if (polls === undefined)
          Object.getOwnPropertyNames = (value: object) => {
            if (value === localStorage) world.polls!++;
            return getOwnPropertyNames(value);
          };
        world.polls = 0;
        return polls ?? 0;
      };
      return (await chrome.scripting.executeScript({ target: { tabId }, func }))[0]?.result as number;
    }, tabId);
  await takeCount();
  await sleep(timeMs);
  return takeCount();
}

export function benchIdle(name: BrowserName): Promise<Row[]> {
  return withPair(name, async (bare, extended, site) => {
    const url = site.page(storing(accessToken()));
    const [barePage, page] = [await bare.open(url), await extended.open(url)];

    async function visibleRow(holding: string): Promise<Row> {
      await Promise.all([barePage.reload(), page.reload()]);
      await extended.report(page);
      await sleep(SETTLE_MS);
      const [without, measured] = await Promise.all([idleLoad(bare), idleLoad(extended)]);
      return {
        work: `Visible idle tab with ${holding}, ${LABELS[name]}`,
        measured: `${measured.toFixed(2)}% of a core, ${(measured - without).toFixed(2)} more`,
        baseline: `${without.toFixed(2)}% with no extension`,
        target: 'under 0.5 more',
        met: measured - without < 0.5,
      };
    }

    const rows = [await visibleRow('a token')];
    await Promise.all([barePage, page].map((each) => fillDatabase(each, 'notes', 50_000)));
    rows.push(await visibleRow('50,000 records too'));

    const whenVisible = await pollsIn(extended, page, 5000);
    await (await extended.open(site.page())).bringToFront();
    await sleep(2000);
    const whenHidden = await pollsIn(extended, page, 10_000);
    rows.push({
      work: `Hidden tab, ${LABELS[name]}`,
      measured: `${whenHidden} polls in 10 s`,
      baseline: `${whenVisible} in 5 s when visible`,
      target: 'none',
      met: whenHidden === 0 && whenVisible > 0,
    });
    return rows;
  });
}
