import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type WebExtension from 'webextension-polyfill';
import type { BrowserName } from '../../cli/browser/catalogue';
import { until } from '../../demo/until';
import type { Driver } from '../../scripts/driver/driver';
import { toExpression } from '../../scripts/driver/view';
import type { TabView, ViewUpdate } from '../../utils/extension/view-protocol';
import { fillDatabase, putRecord } from '../browser/core/databases';
import type { Site } from '../browser/core/site';
import { accessToken, fingerprint } from '../support/tokens';
import { LABELS, median, milliseconds, withBrowser } from './measure';
import type { Row } from './row';
import { liveHeap, longestStall, stallRow } from './stall';

declare const chrome: WebExtension.Browser;

const RECORDS = { usual: 50_000, large: 500_000 };
const ROUNDS = 9;
const STALL_ROUNDS = 5;
const MB = 1024 * 1024;

/** Unpacks every value and asks for no key. It checks nothing, but with `visits` it reaches each field. */
async function readAll(visits: boolean): Promise<number> {
  const start = performance.now();
  const answer = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
  const visit = (value: any): void => {
    if (typeof value !== 'object' || value === null) return;
    if (Array.isArray(value))
      for (let index = 0, { length } = value; index < length; index++) visit(value[index]);
    else for (const name in value) visit(value[name]);
  };
  const database = await answer(indexedDB.open('notes'));
  for (let from = 0, count = 1000; count === 1000; from += count) {
    const store = database.transaction('items').objectStore('items');
    const values: any = await answer(store.getAll(IDBKeyRange.lowerBound(from), 1000));
    if (visits) visit(values.wrappedJSObject ?? values);
    count = values.length;
  }
  database.close();
  return performance.now() - start;
}

/** Firefox shows a page's stored objects to an extension through wrappers, which no scan can avoid. */
async function walkAsContentScript(driver: Driver, page: Page): Promise<number> {
  const target = JSON.stringify({ tabId: await driver.tabId(page) });
  return driver.inExtension(`chrome.scripting
    .executeScript({ target: ${target}, func: () => ${toExpression(readAll, [true])} })
    .then(([{ result }]) => result)`);
}

const BASELINES = {
  chrome: {
    name: 'batched getAll',
    limit: 1.5,
    run: (_driver: Driver, page: Page) => page.evaluate(toExpression(readAll, [false])) as Promise<number>,
  },
  firefox: { name: 'a walk that checks nothing', limit: 1.3, run: walkAsContentScript },
};

/** From the panel's command to the report that says `complete`. */
async function completeScan(driver: Driver, page: Page, token: string): Promise<number> {
  await driver.inExtension(
    (tabId) => {
      const scan: { time?: number; view?: TabView } = ((window as any).scan = {});
      const port = chrome.runtime.connect({ name: 'view' });
      const start = performance.now();
      let hasBegun = false;
      port.onMessage.addListener((message) => {
        const update = message as ViewUpdate;
        if (update.type !== 'tab') return;
        hasBegun ||= update.view.progress !== null;
        if (!hasBegun || update.view.progress) return;
        Object.assign(scan, { time: performance.now() - start, view: update.view });
        port.disconnect();
      });
      port.postMessage({ type: 'subscribe', tabId, withSecrets: false });
      port.postMessage({ type: 'complete-scan' });
    },
    await driver.tabId(page),
  );
  for (;;) {
    await sleep(500);
    const { time, view } = await driver.inExtension(
      () => (window as any).scan as { time?: number; view: TabView },
    );
    if (time === undefined) continue;
    if (view.report?.status === 'complete' && view.report.tokens[0]?.fingerprint === fingerprint(token))
      return time;
    throw new Error('The complete scan missed its token.');
  }
}

async function heapGrowth(driver: Driver, page: Page, scan: () => Promise<unknown>): Promise<number> {
  const before = await liveHeap(driver, page);
  let peak = before;
  let isDone = false;
  const scanning = scan().finally(() => (isDone = true));
  while (!isDone) {
    await sleep(300);
    peak = Math.max(peak, await liveHeap(driver, page));
  }
  await scanning;
  return peak - before;
}

/** Leaves the page unread until it is asked for, so that no automatic scan runs beside what is being timed. */
async function openUnscanned(driver: Driver, site: Site): Promise<Page> {
  const settings = { version: 1, scanMode: 'on-request', defaults: {}, sites: {} };
  await driver.inExtension((settings) => chrome.storage.local.set({ settings }), settings);
  return driver.open(site.page());
}

async function firstScan(driver: Driver, page: Page): Promise<void> {
  await driver.inExtension(
    (tabId) => {
      const port = chrome.runtime.connect({ name: 'view' });
      port.postMessage({ type: 'subscribe', tabId, withSecrets: false });
      port.postMessage({ type: 'scan' });
      setTimeout(() => port.disconnect(), 1000);
    },
    await driver.tabId(page),
  );
  await until('the first scan', async () => (await sleep(500), (await driver.badge(page)).text));
}

/** Fills a store, with one token in its middle, and gives the way to scan it completely. */
async function prepareDatabase(driver: Driver, site: Site, records: number) {
  const token = accessToken();
  const page = await openUnscanned(driver, site);
  await fillDatabase(page, 'notes', records);
  await putRecord(page, 'notes', records / 2, `({ note: '${token}' })`);
  const label = `${records.toLocaleString('en')} records, ${LABELS[driver.name]}`;
  return { page, label, scan: () => completeScan(driver, page, token) };
}

async function benchDatabase(driver: Driver, site: Site): Promise<Row[]> {
  const { page, label, scan } = await prepareDatabase(driver, site, RECORDS.usual);
  const { name, limit, run } = BASELINES[driver.name];
  // Once for the disk cache.
  await run(driver, page);
  const bareStall = await longestStall(driver, page, () => run(driver, page));
  const stall = await longestStall(driver, page, () => firstScan(driver, page));
  const [bareTimes, scanTimes]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    await liveHeap(driver, page);
    bareTimes.push(await run(driver, page));
    await liveHeap(driver, page);
    scanTimes.push(await scan());
  }
  await page.close();
  const ratio = median(scanTimes) / median(bareTimes);
  return [
    stallRow(`automatic scan of ${label}`, stall, `${milliseconds(bareStall)} during ${name}`),
    {
      work: `Complete scan of ${label}`,
      measured: `${milliseconds(median(scanTimes))}, ${ratio.toFixed(2)}×`,
      baseline: `${milliseconds(median(bareTimes))} for ${name}`,
      target: `at most ${limit}×`,
      met: ratio <= limit,
    },
  ];
}

async function stallsOfFullStorage(driver: Driver, site: Site): Promise<{ idle: number; stall: number }> {
  const page = await openUnscanned(driver, site);
  const notes = (count: number) =>
    `Array.from({ length: ${count} }, (_, n) => ({ id: crypto.randomUUID(), title: 'Notes on chapter ' + n }))`;
  await putRecord(page, 'app', 'state', `({ notes: ${notes(14_000)}, access_token: '${accessToken()}' })`);
  await page.evaluate(`(async () => {
    localStorage.setItem('state', JSON.stringify(${notes(30_000)}));
    for (let n = 0; n < 2000; n++) localStorage.setItem('note' + n, JSON.stringify(${notes(12)}));
    const cache = await caches.open('api');
    for (let n = 0; n < 100; n++) await cache.put('/notes/' + n, Response.json(${notes(500)}));
  })()`);
  await sleep(2000);
  const idle = await longestStall(driver, page, () => sleep(1000));
  const stall = await longestStall(driver, page, () => firstScan(driver, page));
  await page.close();
  return { idle, stall };
}

async function benchFullStorage(driver: Driver, site: Site): Promise<Row> {
  const rounds = [];
  for (let round = 0; round < STALL_ROUNDS; round++) rounds.push(await stallsOfFullStorage(driver, site));
  const stalls = rounds.map(({ stall }) => stall);
  return stallRow(
    `scan of 4 MB of localStorage, a 1 MB record and 100 cached responses, ${LABELS[driver.name]}`,
    median(stalls),
    `${milliseconds(median(rounds.map(({ idle }) => idle)))} when idle; rounds of ${stalls.map(milliseconds).join(', ')}`,
  );
}

export function benchScan(name: BrowserName): Promise<Row[]> {
  return withBrowser(name, async (driver, site) => [
    await benchFullStorage(driver, site),
    ...(await benchDatabase(driver, site)),
  ]);
}

async function heapOfScan(driver: Driver, site: Site, records: number): Promise<number> {
  const { page, scan } = await prepareDatabase(driver, site, records);
  await firstScan(driver, page);
  const growth = await heapGrowth(driver, page, scan);
  await page.close();
  return growth / MB;
}

export function benchHeap(name: BrowserName): Promise<Row[]> {
  return withBrowser(name, async (driver, site) => {
    const usual = await heapOfScan(driver, site, RECORDS.usual);
    const large = await heapOfScan(driver, site, RECORDS.large);
    return [
      {
        work: `Live heap during the scan of 500,000 records, ${LABELS[name]}`,
        measured: `+${large.toFixed(1)} MB`,
        baseline: `+${usual.toFixed(1)} MB for 50,000`,
        target: 'within 2 MB of it',
        met: large <= usual + 2,
      },
    ];
  });
}
