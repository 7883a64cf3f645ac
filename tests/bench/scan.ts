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

declare const chrome: WebExtension.Browser;

const SIZES = [
  { records: 50_000, rounds: 5 },
  { records: 500_000, rounds: 1 },
];
const MB = 1024 * 1024;

/** The baseline: it unpacks every value, and neither asks for keys nor looks at anything. */
async function bareGetAll(): Promise<number> {
  const start = performance.now();
  const answer = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await answer(indexedDB.open('notes'));
  for (let from = 0, count = 1000; count === 1000; from += count) {
    const store = database.transaction('items').objectStore('items');
    count = (await answer(store.getAll(IDBKeyRange.lowerBound(from), 1000))).length;
  }
  database.close();
  return performance.now() - start;
}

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

/** The longest time for which a timer in the page could not run. */
async function longestStall(driver: Driver, page: Page, work: () => Promise<unknown>): Promise<number> {
  // Else the pause that collects the garbage of filling the store, or of the other side, would count.
  await liveHeap(driver, page);
  await sleep(500);
  await page.evaluate(`{
    let last = performance.now();
    window.stall = 0;
    window.heartbeat = setInterval(() => {
      window.stall = Math.max(window.stall, performance.now() - last);
      last = performance.now();
    }, 4);
  }`);
  await work();
  return page.evaluate('clearInterval(heartbeat), stall') as Promise<number>;
}

/** Bytes of JavaScript heap that the page's process holds after a garbage collection. */
async function liveHeap(driver: Driver, page: Page): Promise<number> {
  if (driver.name === 'chrome') {
    const session = await page.createCDPSession();
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    await session.detach();
    return usedSize;
  }
  // The tab's size covers its content scripts. The process's heap size would also count empty chunks.
  const script = `{
    Cu.forceShrinkingGC(); Cu.forceCC(); Cu.forceShrinkingGC();
    const [objects, strings, other] = [{}, {}, {}];
    Cc['@mozilla.org/memory-reporter-manager;1'].getService(Ci.nsIMemoryReporterManager)
      .sizeOfTab(content, objects, strings, other, {}, {}, {}, {}, {}, {});
    sendAsyncMessage('heap', objects.value + strings.value + other.value);
  }`;
  return driver.inBrowserWindow(`
    const { messageManager } = gBrowser.selectedBrowser;
    return new Promise((resolve) => {
      messageManager.addMessageListener('heap', ({ data }) => resolve(data));
      messageManager.loadFrameScript('data:,' + encodeURIComponent(${JSON.stringify(script)}), false);
    });`) as Promise<number>;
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

function stallRow(work: string, stall: number, baseline: string): Row {
  return {
    work: `Longest task, ${work}`,
    measured: milliseconds(stall),
    baseline,
    target: 'under 50 ms',
    met: stall < 50,
  };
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

async function benchDatabase(driver: Driver, site: Site, { records, rounds }: (typeof SIZES)[number]) {
  const label = `${records.toLocaleString('en')} records, ${LABELS[driver.name]}`;
  const token = accessToken();
  const page = await openUnscanned(driver, site);
  await fillDatabase(page, 'notes', records);
  await putRecord(page, 'notes', records / 2, `({ note: '${token}' })`);
  const bare = () => page.evaluate(toExpression(bareGetAll, [])) as Promise<number>;
  const scan = () => completeScan(driver, page, token);
  // Once for the disk cache.
  await bare();
  const bareStalls: number[] = [];
  const stalls = [await longestStall(driver, page, () => firstScan(driver, page))];
  const [bareTimes, scanTimes]: [number[], number[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    bareStalls.push(await longestStall(driver, page, async () => bareTimes.push(await bare())));
    stalls.push(await longestStall(driver, page, async () => scanTimes.push(await scan())));
  }
  const heap = await heapGrowth(driver, page, scan);
  await page.close();
  const ratio = median(scanTimes) / median(bareTimes);
  const timeRow: Row = {
    work: `Complete scan of ${label}`,
    measured: `${milliseconds(median(scanTimes))}, ${ratio.toFixed(2)}×`,
    baseline: `${milliseconds(median(bareTimes))} for batched getAll`,
    target: 'at most 1.5×',
    met: ratio <= 1.5,
  };
  const baseline = `${milliseconds(Math.max(...bareStalls))} during batched getAll`;
  return { rows: [timeRow, stallRow(`scans of ${label}`, Math.max(...stalls), baseline)], heap };
}

async function benchFullStorage(driver: Driver, site: Site): Promise<Row> {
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
  return stallRow(
    `scan of 4 MB of localStorage, a 1 MB record and 100 cached responses, ${LABELS[driver.name]}`,
    stall,
    `${milliseconds(idle)} when idle`,
  );
}

export function benchScan(name: BrowserName, sizes = SIZES): Promise<Row[]> {
  return withBrowser(name, async (driver, site) => {
    const rows = [await benchFullStorage(driver, site)];
    const heaps: number[] = [];
    for (const size of sizes) {
      const result = await benchDatabase(driver, site, size);
      rows.push(...result.rows);
      heaps.push(result.heap / MB);
    }
    const [small = 0, large = 0] = heaps;
    rows.push({
      work: `Live heap during the scan of 500,000 records, ${LABELS[name]}`,
      measured: `+${large.toFixed(1)} MB`,
      baseline: `+${small.toFixed(1)} MB for 50,000`,
      target: 'within 2 MB of it',
      met: large <= small + 2,
    });
    return rows;
  });
}
