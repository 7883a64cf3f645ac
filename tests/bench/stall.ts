import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { Driver } from '../../scripts/driver/driver';
import { milliseconds } from './measure';
import type { Row } from './row';

/** The longest time for which a timer in the page could not run. */
export async function longestStall(
  driver: Driver,
  page: Page,
  work: () => Promise<unknown>,
): Promise<number> {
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
export async function liveHeap(driver: Driver, page: Page): Promise<number> {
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

export function stallRow(work: string, stall: number, baseline: string): Row {
  return {
    work: `Longest task, ${work}`,
    measured: milliseconds(stall),
    baseline,
    target: 'under 50 ms',
    met: stall < 50,
  };
}
