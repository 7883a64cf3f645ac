import { chromium } from 'playwright-core';
import type { Page } from 'puppeteer-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import type { BrowserName } from '../../cli/browser/catalogue';
import { findBrowser } from '../../cli/browser/find';
import { launchBrowser } from '../../cli/browser/launch';
import { testLaunchOptions } from './launch-options';

/** What the tests use of a Puppeteer or a Playwright page. */
export type Tab = Pick<Page, 'url' | 'frames' | 'goto' | 'evaluate' | 'close'>;

interface Launched {
  newContext(): Promise<{ newPage(): Promise<unknown>; close(): Promise<void> }>;
  close(): Promise<void>;
}

async function puppeteer(name: BrowserName): Promise<Launched> {
  const browser = await launchBrowser(name, testLaunchOptions(name));
  return { newContext: () => browser.createBrowserContext(), close: () => browser.close() };
}

export const launchPlaywright = () => chromium.launch({ executablePath: findBrowser('chrome')! });

const LAUNCHERS = {
  'Puppeteer in Chrome': () => puppeteer('chrome'),
  'Puppeteer in Firefox': () => puppeteer('firefox'),
  'Playwright in Chrome': launchPlaywright,
};
export type DriverName = keyof typeof LAUNCHERS;
export const DRIVER_NAMES = Object.keys(LAUNCHERS) as DriverName[];

/** One browser for the suite. The function gives a blank tab in a context that ends with the test. */
export function useDriver(name: DriverName): () => Promise<Tab> {
  let browser: Launched;
  beforeAll(async () => void (browser = await LAUNCHERS[name]()));
  afterAll(() => browser?.close());
  return async () => {
    const context = await browser.newContext();
    onTestFinished(() => context.close());
    return (await context.newPage()) as Tab;
  };
}
