import type { Browser } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { launchBrowser } from '../../cli/browser/launch';
import { startDemo } from '../../demo/server';
import { builtExtension } from '../driver/driver';
import { reloadOnChange } from './reload';

/** Hands a browser to the user, without the test driver's privileges, and waits until they close it. */
export async function openWindow(
  name: BrowserName,
  { url, watch }: { url?: string; watch?: boolean },
): Promise<void> {
  const demo = await startDemo();
  const browser = await launchBrowser(name, {
    headless: false,
    enableExtensions: name === 'chrome',
    // Some identity providers refuse a browser that announces automation.
    ignoreDefaultArgs: ['--enable-automation'],
    handleSIGINT: false,
  });
  const finished = new Promise((resolve) => {
    browser.once('disconnected', resolve);
    process.once('SIGINT', resolve);
  });
  try {
    const id = await browser.installExtension(builtExtension(name));
    if (name === 'chrome') await pinToToolbar(browser, id);
    const [page = await browser.newPage()] = await browser.pages();
    await page.goto(url ?? demo.url()).catch((error: Error) => console.error(error.message));
    // The welcome page has opened in front of it.
    await page.bringToFront();
    console.log(`\nThe demo is at ${demo.url()}`);
    console.log(
      'Sign in and watch the toolbar button, then open the "Tokens" panel in the developer tools (F12).',
    );
    console.log('Close the browser or press Ctrl-C to stop.');
    const stopWatching = watch ? reloadOnChange(name, browser) : null;
    await finished;
    await stopWatching?.();
  } finally {
    // Closing also removes the throwaway profile, with whatever the user signed in to.
    await browser.close();
    await demo.close();
  }
}

/** Chrome hides a new extension's button, and so its badge, in a menu. */
async function pinToToolbar(browser: Browser, extensionId: string): Promise<void> {
  const page = await browser.newPage({ background: true });
  try {
    await page.goto('chrome://extensions');
    const change = JSON.stringify({ extensionId, pinnedToToolbar: true });
    await page.evaluate(`chrome.developerPrivate.updateExtensionConfiguration(${change})`);
  } catch {
    console.error('Pin Tokenscope in the extensions menu to see its badge.');
  } finally {
    await page.close();
  }
}
