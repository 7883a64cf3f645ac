import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { until } from '../../demo/until';
import { fillDatabase, putRecord } from '../browser/core/databases';
import { accessToken } from '../support/tokens';
import { LABELS, median, milliseconds, withBrowser } from './measure';
import type { Row } from './row';

/** Uneven, so that the writes fall at different points between two polls. */
const PAUSES_MS = [1500, 100, 700, 300];

interface Writer {
  area: string;
  targetMs: number;
  prepare?: (page: Page) => Promise<unknown>;
  write: (page: Page, key: string, token: string) => Promise<unknown>;
}

const toDatabase: Writer['write'] = (page, key, token) => putRecord(page, 'app', key, `'${token}'`);
const WRITERS: Writer[] = [
  {
    area: 'localStorage',
    targetMs: 2000,
    write: (page, key, token) => page.evaluate(`localStorage.${key} = '${token}'`),
  },
  {
    area: 'a cookie',
    targetMs: 2000,
    write: (page, key, token) => page.evaluate(`document.cookie = '${key}=${token}'`),
  },
  { area: 'IndexedDB', targetMs: 5000, write: toDatabase },
  {
    area: 'IndexedDB beside 20,000 records',
    targetMs: 5000,
    prepare: (page) => fillDatabase(page, 'app', 20_000).then(() => page.reload()),
    write: toDatabase,
  },
];

export function benchBadge(name: BrowserName): Promise<Row[]> {
  return withBrowser(name, async (driver, site) => {
    const rows: Row[] = [];
    for (const { area, targetMs, prepare, write } of WRITERS) {
      const page = await driver.open(site.page());
      await prepare?.(page);
      await driver.report(page);
      const delays = [];
      for (const [index, pause] of PAUSES_MS.entries()) {
        await sleep(pause);
        await write(page, `token${index}`, accessToken());
        const start = performance.now();
        await until('the badge', async () =>
          (await driver.badge(page)).tooltip.includes(`. ${index + 1} token`),
        );
        delays.push(performance.now() - start);
      }
      await page.close();
      rows.push({
        work: `From a write to ${area} to the badge, ${LABELS[name]}`,
        measured: `${milliseconds(Math.max(...delays))} at worst, median ${milliseconds(median(delays))}`,
        baseline: 'none',
        target: `at most ${milliseconds(targetMs)}`,
        met: Math.max(...delays) <= targetMs,
      });
    }
    return rows;
  });
}
