import type { BrowserName } from '../../cli/browser/catalogue';
import { launchWithExtension, type Driver } from '../../scripts/driver/driver';
import { runInWindow } from '../../scripts/driver/firefox-window';
import { Site } from '../browser/core/site';

export const LABELS: Record<BrowserName, string> = { chrome: 'Chrome', firefox: 'Firefox' };

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export const milliseconds = (time: number): string => `${Math.round(time).toLocaleString('en')} ms`;

export async function withBrowser<T>(
  name: BrowserName,
  work: (driver: Driver, site: Site) => Promise<T>,
  { install = true } = {},
): Promise<T> {
  const site = await Site.start();
  // Reporting each request to Puppeteer would slow a page more than the extension does.
  const driver = await launchWithExtension(name, {
    install,
    networkEnabled: false,
    protocolTimeout: 600_000,
  });
  try {
    return await work(driver, site);
  } finally {
    await driver.close();
    await site.close();
  }
}

/** Two browsers that differ only in the extension, so that both meet the same state of the machine. */
export function withPair<T>(
  name: BrowserName,
  work: (bare: Driver, extended: Driver, site: Site) => Promise<T>,
): Promise<T> {
  return withBrowser(name, (bare, site) => withBrowser(name, (extended) => work(bare, extended, site)), {
    install: false,
  });
}

/** The milliseconds of CPU that each of the browser's processes has used, by its id. */
export async function cpuTimes({ name, browser }: Driver): Promise<Map<number, number>> {
  if (name === 'firefox') {
    const times = await runInWindow(
      browser,
      `const parent = await ChromeUtils.requestProcInfo();
      return [parent, ...parent.children].map(({ pid, cpuTime }) => [pid, cpuTime / 1e6]);`,
    );
    return new Map(times as [number, number][]);
  }
  const session = await browser.target().createCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime * 1000]));
}
