import type { Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { launchWithExtension, type Driver } from '../../../scripts/driver/driver';
import type { TabView, ViewCommand, ViewUpdate } from '../../../utils/extension/view-protocol';
import { DEFAULT_SETTINGS, type Settings } from '../../../utils/model/settings';
import { Site } from './site';
import { fingerprint } from '../../support/tokens';
import { testLaunchOptions } from '../../support/launch-options';

declare const chrome: WebExtension.Browser;

type BrowserName = Driver['name'];

/** One browser with the extension, and a server, shared by the tests of a file. */
export class Stage {
  driver!: Driver;
  site!: Site;
  private pages: Page[] = [];

  constructor(readonly name: BrowserName) {}

  /** The tab is closed after the test. */
  async open(url: string = this.site.page()): Promise<Page> {
    const page = await this.driver.open(url);
    this.pages.push(page);
    return page;
  }

  async expectBadge(page: Page, text: string): Promise<void> {
    await expect.poll(async () => (await this.driver.badge(page)).text).toBe(text);
  }

  async expectView(page: Page, expected: object): Promise<TabView> {
    let view!: TabView;
    await expect.poll(async () => (view = await this.driver.tabView(page))).toMatchObject(expected);
    return view;
  }

  /** Waits until the report has these tokens and no others. */
  async expectTokens(page: Page, ...tokens: string[]): Promise<NonNullable<TabView['report']>> {
    let report: TabView['report'] = null;
    await expect
      .poll(async () => {
        ({ report } = await this.driver.tabView(page));
        return report?.tokens.map((token) => token.fingerprint).sort();
      })
      .toEqual(tokens.map(fingerprint).sort());
    return report!;
  }

  /** Opens a view's port, as the panel does, and keeps all that comes through it. */
  async connect(page: Page): Promise<Connection> {
    const connection = new Connection(this.driver);
    await connection.open();
    await connection.send({ type: 'subscribe', tabId: await this.driver.tabId(page), withSecrets: false });
    return connection;
  }

  /** Ends the background once it has saved what it knows, as the browser ends only an idle one. */
  async suspend(): Promise<void> {
    await this.driver.inBackground(() => new Promise((resolve) => setTimeout(resolve, 300)));
    await this.driver.stopBackground();
  }

  async hasCollector(page: Page): Promise<unknown> {
    return this.driver.inExtension(
      async (tabId) => {
        const func = (): boolean => 'stopCollector' in globalThis;
        return (await chrome.scripting.executeScript({ target: { tabId }, func }))[0]?.result;
      },
      await this.driver.tabId(page),
    );
  }

  async storeSettings(settings: Partial<Settings>): Promise<void> {
    const stored = { ...DEFAULT_SETTINGS, ...settings };
    await this.driver.inExtension((settings) => chrome.storage.local.set({ settings }), stored);
  }

  /** Runs a script in one of Chrome's own pages, which have the APIs behind its settings. */
  async inChromePage(name: 'extensions' | 'settings', script: string): Promise<void> {
    const page = await this.driver.open(`chrome://${name}/`);
    await page.evaluate(script);
    await page.close();
  }

  async tidy(): Promise<void> {
    for (const page of this.pages.splice(0)) if (!page.isClosed()) await page.close();
    await this.driver.inExtension(() => chrome.storage.local.clear());
  }
}

class Connection {
  private readonly id = crypto.randomUUID();

  constructor(private readonly driver: Driver) {}

  open(): Promise<void> {
    return this.driver.inExtension((id) => {
      const port = chrome.runtime.connect({ name: 'view' });
      const updates: unknown[] = [];
      port.onMessage.addListener((update) => void updates.push(update));
      (window as any)[id] = { port, updates };
    }, this.id);
  }

  send(command: ViewCommand): Promise<void> {
    return this.driver.inExtension(
      (id, sent) => (window as any)[id].port.postMessage(sent),
      this.id,
      command,
    );
  }

  updates(): Promise<ViewUpdate[]> {
    return this.driver.inExtension((id) => (window as any)[id].updates, this.id);
  }

  async views(): Promise<TabView[]> {
    return (await this.updates()).flatMap((update) => (update.type === 'tab' ? [update.view] : []));
  }
}

export function inEachBrowser(title: string, defineTests: (stage: Stage) => void): void {
  describe.each<BrowserName>(['chrome', 'firefox'])(`${title} in %s`, (name) => {
    const stage = new Stage(name);
    beforeAll(async () => {
      stage.site = await Site.start();
      stage.driver = await launchWithExtension(name, testLaunchOptions(name));
    });
    afterEach(() => stage.tidy());
    afterAll(async () => {
      await stage.driver?.close();
      await stage.site.close();
    });
    defineTests(stage);
  });
}
