import { cpSync, mkdtempSync } from 'node:fs';
import type { LaunchOptions } from 'puppeteer-core';
import { inject } from 'vitest';
import type { BrowserName } from '../../cli/browser/catalogue';

/** Drawing and history take a quarter of Firefox's time in a test, and no test looks at them. */
const FIREFOX_PREFS = {
  'browser.chrome.site_icons': false,
  'browser.sessionstore.max_tabs_undo': 0,
  'browser.translations.enable': false,
  'layout.frame_rate': 20,
  'places.history.enabled': false,
  'reader.parse-on-load.enabled': false,
  'ui.prefersReducedMotion': 1,
};

/** Adds to a test's own options those that make its browser cheaper. */
export function testLaunchOptions(name: BrowserName, own: LaunchOptions = {}): LaunchOptions {
  if (name === 'chrome') return own;
  const profile = inject('firefoxProfile');
  const userDataDir = mkdtempSync(`${profile}-copy`);
  cpSync(profile, userDataDir, { recursive: true });
  return { userDataDir, ...own, extraPrefsFirefox: { ...FIREFOX_PREFS, ...own.extraPrefsFirefox } };
}
