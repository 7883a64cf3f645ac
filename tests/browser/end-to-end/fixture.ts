import type { Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import type { BrowserName } from '../../../cli/browser/catalogue';
import type { PageName } from '../../../demo/pages';
import { startDemo, type Demo } from '../../../demo/server';
import { signIn } from '../../../demo/sign-in';
import { until } from '../../../demo/until';
import { launchWithExtension, type Driver } from '../../../scripts/driver/driver';
import type { View } from '../../../scripts/driver/view';
import type { PageReport } from '../../../utils/model/report';
import { deductions, holdings } from './reports';
import { testLaunchOptions } from '../../support/launch-options';

/** One browser for a suite. Each test gets a demo on a new port, and so empty storage. */
export class Fixture {
  driver!: Driver;
  demo!: Demo;
  private readonly opened: (Page | View)[] = [];

  constructor(name: BrowserName) {
    beforeAll(async () => void (this.driver = await launchWithExtension(name, testLaunchOptions(name))));
    afterAll(() => this.driver?.close());
    beforeEach(async () => void (this.demo = await startDemo()));
    afterEach(async () => {
      for (const each of this.opened.splice(0).reverse()) await each.close();
      // Unlike storage, cookies are shared between ports.
      const { browser } = this.driver;
      await browser.deleteCookie(...(await browser.cookies()));
      await this.demo.close();
    });
  }

  async open(url: string): Promise<Page> {
    return this.closeLater(await this.driver.open(url));
  }

  async signedIn(name: PageName): Promise<Page> {
    const page = await this.open(this.demo.url(name));
    await signIn(page);
    await this.reportWhen(page, 'a token', ({ tokens }) => tokens.length > 0);
    return page;
  }

  async panel(page: Page, tab = 'findings'): Promise<View> {
    const panel = this.closeLater(await this.driver.openPanel(page));
    await panel.click(`[data-tab=${tab}]`);
    return panel;
  }

  async expectBadge(page: Page, text: string): Promise<void> {
    await expect.poll(async () => (await this.driver.badge(page)).text).toBe(text);
  }

  /** The first report that meets the condition. A failure shows the last one that did not. */
  async reportWhen(page: Page, what: string, holds: (report: PageReport) => unknown): Promise<PageReport> {
    return until(what, async () => {
      const view = await this.driver.tabView(page);
      if (view.report && holds(view.report)) return view.report;
      const { url, status, tokens = [], watch } = view.report ?? {};
      const seen = {
        url,
        status,
        tokens: holdings({ tokens }),
        rules: view.report && deductions(view.report),
        watch,
      };
      throw new Error(`The tab is ${view.state}: ${JSON.stringify(seen)}`);
    });
  }

  private closeLater<Opened extends Page | View>(opened: Opened): Opened {
    this.opened.push(opened);
    return opened;
  }
}
