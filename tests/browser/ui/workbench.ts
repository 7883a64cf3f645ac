import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import { afterAll, beforeAll } from 'vitest';
import type { BrowserName } from '../../../cli/browser/catalogue';
import type { PanelTab } from '../../../components/panel/tab-bar';
import { until } from '../../../demo/until';
import { launchWithExtension, type Driver } from '../../../scripts/driver/driver';
import type { PanelLayout } from '../../../scripts/driver/internals';
import type { View } from '../../../scripts/driver/view';
import { serveSites, type Entries, type Sites } from './site';
import { testLaunchOptions } from '../../support/launch-options';

/** One browser with a new profile, shared by the tests of a suite. */
export class FreshBrowser {
  driver!: Driver;
  sites!: Sites;
  private downloads!: string;

  constructor(name: BrowserName, { install = true } = {}) {
    beforeAll(async () => {
      this.downloads = await mkdtemp(join(tmpdir(), 'tokenscope-downloads-'));
      this.sites = await serveSites();
      const options = testLaunchOptions(name, {
        ...(name === 'chrome' && { downloadBehavior: { policy: 'allow', downloadPath: this.downloads } }),
        extraPrefsFirefox: {
          'browser.download.folderList': 2,
          'browser.download.dir': this.downloads,
          'browser.download.alwaysOpenPanel': false,
          'extensions.webextOptionalPermissionPrompts': false,
        },
      });
      this.driver = await launchWithExtension(name, { ...options, install });
    });
    afterAll(async () => {
      await this.driver?.close();
      await this.sites?.close();
      await rm(this.downloads, { recursive: true, force: true });
    });
  }

  /** Presses an export button, and takes the file that the browser saved. */
  async exported(view: View, format: string): Promise<string> {
    await view.click(`[data-export=${format}]`);
    return until(`the ${format} download`, async () => {
      const [name, ...partial] = await readdir(this.downloads);
      if (!name?.startsWith('tokenscope') || partial.length > 0 || /\.(crdownload|part)$/.test(name))
        return null;
      const text = await readFile(join(this.downloads, name), 'utf8');
      if (text) await rm(join(this.downloads, name));
      return text;
    });
  }
}

/** A browser with the panel open on one tab. */
export class Workbench extends FreshBrowser {
  page!: Page;
  panel!: View;

  constructor(name: BrowserName, layout: Partial<PanelLayout> = {}) {
    super(name);
    beforeAll(async () => {
      this.page = await this.driver.open(this.sites.add({}));
      await this.openPanel(layout);
    });
  }

  /** Closes the panel first, if it is open. */
  async openPanel(layout: Partial<PanelLayout>): Promise<void> {
    await this.panel?.close();
    this.panel = await this.driver.openPanel(this.page, layout);
    await this.panel.waitFor('[data-state=ready]');
  }

  /** Goes to a new site that stores these entries, and gives its origin once the panel shows it. */
  async visit(entries: Entries, script?: string): Promise<string> {
    const { origin } = new URL(this.sites.add(entries, script));
    await this.page.goto(origin);
    await this.panel.waitFor(`[data-origin="${origin}"][data-state=ready]`);
    // Leaving a tab clears its filter.
    await this.openTab('decode');
    await this.openTab('findings');
    return origin;
  }

  async openTab(tab: PanelTab): Promise<void> {
    await this.panel.click(`[data-tab=${tab}]`);
    await this.panel.waitFor(`[data-tab=${tab}][aria-selected=true]`);
  }
}

/** Presses a copy button with a real key, since only a user's gesture may write to the clipboard. */
export async function copied(view: View, selector: string): Promise<string> {
  await view.waitFor(selector);
  await view.evaluate((selector) => {
    const keep = (event: ClipboardEvent) =>
      Object.assign(window, { copied: event.clipboardData?.getData('text/plain') });
    Object.assign(window, { copied: null }).addEventListener('copy', keep, { once: true });
    document.querySelector<HTMLElement>(selector)!.focus();
  }, selector);
  await view.press('Enter');
  return until('the copy', () => view.evaluate<[], string>('window.copied'));
}

/** The whole document, with attributes and hidden parts. */
export const markupOf = (view: View): Promise<string> =>
  view.evaluate(() => document.documentElement.outerHTML);

export const hasFocus = (view: View, selector: string): Promise<boolean> =>
  view.evaluate((selector) => document.activeElement!.matches(selector), selector);

export const valueOf = (view: View, selector: string): Promise<string> =>
  view.evaluate((selector) => document.querySelector<HTMLInputElement>(selector)!.value, selector);
