import { constants } from 'node:os';
import puppeteer, { type Browser, type BrowserContext } from 'puppeteer-core';
import { parseUrl } from '../../utils/model/site';
import type { BrowserName } from '../browser/catalogue';
import { launchBrowser } from '../browser/launch';
import { within } from '../clock';
import { naming } from '../errors';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const CLOSE_SECONDS = 5;

export interface BrowserChoice {
  browser: BrowserName;
  connect?: string;
  interactive?: boolean;
  timeout: number;
}

export type InFreshContext = <Result>(work: (context: BrowserContext) => Promise<Result>) => Promise<Result>;

/** However the work ends, a launched browser is closed, and a running one is left as it was found. */
export async function withBrowser<Result>(
  choice: BrowserChoice,
  work: (inFreshContext: InFreshContext) => Promise<Result>,
): Promise<Result> {
  const opening = choice.connect === undefined ? launch(choice) : connect(choice.connect, choice);
  const contexts = new Set<BrowserContext>();
  let isInterrupted = false;

  async function release(): Promise<void> {
    const browser = await opening;
    if (choice.connect === undefined) return browser.close();
    await Promise.allSettled([...contexts].map((context) => context.close()));
    await browser.disconnect();
  }
  async function interrupt(signal: (typeof SIGNALS)[number]): Promise<void> {
    const isRepeat = isInterrupted;
    isInterrupted = true;
    if (!isRepeat) await briefly(release());
    // On exit, Puppeteer kills a browser that did not close.
    process.exit(128 + constants.signals[signal]);
  }

  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    const browser = await opening;
    return await work(async (visit) => {
      const context = await browser.createBrowserContext({ downloadBehavior: { policy: 'deny' } });
      contexts.add(context);
      try {
        return await visit(context);
      } finally {
        await briefly(context.close());
        contexts.delete(context);
      }
    });
  } finally {
    // The pages of an interrupted run fail. That must not become a report.
    if (isInterrupted) await new Promise(() => {});
    await briefly(release());
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function briefly(closing: Promise<void>): Promise<unknown> {
  return Promise.allSettled([within(CLOSE_SECONDS, closing)]);
}

/** Each step has its own limit, which Puppeteer's must not cut short. */
function protocolTimeout({ timeout }: BrowserChoice): number {
  return (timeout + 180) * 1000;
}

async function launch(choice: BrowserChoice): Promise<Browser> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (choice.interactive && process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) {
    throw new Error(
      '--interactive opens a window, but there is no display. Use --script or --storage-state.',
    );
  }
  return launchBrowser(choice.browser, {
    headless: !choice.interactive,
    protocolTimeout: protocolTimeout(choice),
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

function connect(address: string, choice: BrowserChoice): Promise<Browser> {
  // A remote browser's address often carries a key, so only its origin is ever shown.
  const url = parseUrl(address.includes('://') ? address : `http://${address}`);
  return naming(`cannot connect to ${url?.origin ?? 'the browser'}`, () => {
    if (!url || !/^(?:http|ws)s?:$/.test(url.protocol)) throw new Error('--connect takes an http or ws URL');
    const isFirefox = choice.browser === 'firefox';
    if (isFirefox && url.pathname === '/') url.pathname = '/session';
    const endpoint =
      isFirefox || url.protocol.startsWith('ws')
        ? { browserWSEndpoint: url.href.replace(/^http/, 'ws') }
        : { browserURL: url.href };
    const protocol = isFirefox ? 'webDriverBiDi' : 'cdp';
    const options = {
      ...endpoint,
      protocol,
      defaultViewport: null,
      protocolTimeout: protocolTimeout(choice),
    } as const;
    return within(choice.timeout, puppeteer.connect(options));
  });
}
