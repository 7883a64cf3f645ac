import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core';
import { causeOf } from '../errors';
import { BROWSERS, type BrowserName } from './catalogue';
import { findBrowser } from './find';

// Puppeteer's defaults already turn off background networking, sync, crash reports and add-on updates.
const QUIET_CHROME_ARGS = [
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-features=AutofillServerCommunication,NetworkTimeServiceQuerying',
  // Each new window would load its address bar's popups as pages, which more than doubles its cost.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton',
  '--disable-quic',
  '--no-default-browser-check',
  '--no-pings',
];

const QUIET_FIREFOX_PREFS = {
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'browser.region.network.url': '',
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'toolkit.telemetry.enabled': false,
};

export const isRoot = (): boolean => process.getuid?.() === 0;

/** Starts a stock browser, headless and with a throwaway profile unless the options say otherwise. */
export async function launchBrowser(name: BrowserName, options: LaunchOptions = {}): Promise<Browser> {
  const { label, variables } = BROWSERS[name];
  const executablePath = options.executablePath ?? findBrowser(name);
  if (!executablePath) {
    throw new Error(`${label} was not found. Install it, or set ${variables[0]} to its executable.`);
  }
  const launchOptions: LaunchOptions = {
    browser: name,
    executablePath,
    // Chrome exits when its pipe closes, so it cannot outlive this process.
    pipe: name === 'chrome',
    ...(options.headless === false && { defaultViewport: null }),
    ...options,
    args: [...(name === 'chrome' ? chromeArgs() : []), ...(options.args ?? [])],
    extraPrefsFirefox: { ...QUIET_FIREFOX_PREFS, ...options.extraPrefsFirefox },
  };
  try {
    return await puppeteer.launch(launchOptions);
  } catch (cause) {
    const log = launchOptions.pipe ? await logOfFailedStart(launchOptions) : String(cause);
    throw new Error(`${label} could not start: ${explainFailedStart(log) ?? causeOf(cause)}`, { cause });
  }
}

/** Over a pipe, Puppeteer says only "Target closed". Over a socket, its error holds what the browser printed. */
function logOfFailedStart(options: LaunchOptions): Promise<string> {
  return puppeteer
    .launch({ ...options, pipe: false })
    .then((browser) => browser.close().then(() => ''), String);
}

function explainFailedStart(log: string): string | undefined {
  if (/sandbox|new namespace/i.test(log)) {
    return 'its sandbox does not work here, as in many containers. If you trust the pages, pass --browser-arg=--no-sandbox';
  }
  return /^stderr:\n(.*?)\s*TROUBLESHOOTING/ms.exec(log)?.[1]?.trim().split('\n').at(-1) || undefined;
}

export function chromeArgs(): string[] {
  // Chrome refuses to start its sandbox as root. Everyone else keeps it.
  return isRoot() ? [...QUIET_CHROME_ARGS, '--no-sandbox'] : QUIET_CHROME_ARGS;
}
