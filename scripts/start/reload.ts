// Reloads the real build, in both browsers. WXT's own development build loosens the extension's policy and permissions.
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from 'chokidar';
import type { Browser } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { builtExtension } from '../driver/driver';
import { buildExtension } from './build-extension';

const SOURCES = ['components', 'entrypoints', 'public', 'utils', 'wxt.config.ts'];
/** An editor or git writes several files at once. */
const BATCH_MS = 100;

/** Gives a function that stops it. */
export function reloadOnChange(name: BrowserName, browser: Browser): () => Promise<void> {
  let isQueued = false;
  let reloads = Promise.resolve();
  const watcher = watch(SOURCES, { ignoreInitial: true }).on('all', () => {
    if (isQueued) return;
    isQueued = true;
    reloads = reloads.then(async () => {
      await sleep(BATCH_MS);
      isQueued = false;
      await reload(name, browser).catch((error: Error) => console.error(error.message));
    });
  });
  console.log('Save a source file to rebuild and reload the extension.');
  return () => watcher.close();
}

async function reload(name: BrowserName, browser: Browser): Promise<void> {
  await buildExtension(name);
  await browser.installExtension(builtExtension(name));
  // The new background has not seen these pages load.
  const webPages = (await browser.pages()).filter((page) => page.url().startsWith('http'));
  await Promise.all(webPages.map((page) => page.reload()));
  console.log('Reloaded the extension and the tabs. Reopen the developer tools to see the new panel.');
}
