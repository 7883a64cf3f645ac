import { fileURLToPath } from 'node:url';
import type { Browser, LaunchOptions, Page } from 'puppeteer-core';
import type WebExtension from 'webextension-polyfill';
import type { BrowserName } from '../../cli/browser/catalogue';
import { launchBrowser } from '../../cli/browser/launch';
import { until } from '../../demo/until';
import {
  VIEW_PORT,
  type TabView,
  type ViewCommand,
  type ViewUpdate,
} from '../../utils/extension/view-protocol';
import type { PageReport } from '../../utils/model/report';
import type { Settings } from '../../utils/model/settings';
import { chrome as chromeSupport } from './chrome';
import { firefox as firefoxSupport } from './firefox';
import type { Internals, PanelLayout, Theme } from './internals';
import { toExpression, View, type Script } from './view';

/** For the functions here that run inside the extension. Both browsers have this name. */
declare const chrome: WebExtension.Browser;

const SUPPORT = { chrome: chromeSupport, firefox: firefoxSupport };

const PANEL_SIZES = {
  bottom: { width: 1280, height: 300 },
  right: { width: 400, height: 800 },
  undocked: { width: 1100, height: 750 },
};

export interface Badge {
  text: string;
  /** `#rrggbb` */
  color: string;
  tooltip: string;
}

export function builtExtension(name: BrowserName): string {
  return fileURLToPath(new URL(`../../.output/${name}-mv3`, import.meta.url));
}

/** Starts a browser with the built extension. With `install: false`, call `install()` when the time comes. */
export async function launchWithExtension(
  name: BrowserName,
  { install = true, ...options }: LaunchOptions & { install?: boolean } = {},
): Promise<Driver> {
  const { launchOptions } = SUPPORT[name];
  const args = [...(launchOptions.args ?? []), ...(options.args ?? [])];
  const driver = new Driver(
    name,
    await launchBrowser(name, { defaultViewport: null, ...launchOptions, ...options, args }),
  );
  try {
    if (install) await driver.install();
    return driver;
  } catch (error) {
    await driver.close();
    throw error;
  }
}

/** Works the extension's real badge, popup, panel and options page, in the same way in both browsers. */
export class Driver {
  private attached?: Internals;
  /** An idle document of the extension: it has the extension's APIs, and does not keep the background awake. */
  private console?: Promise<View>;
  private readonly tabIds = new WeakMap<Page, number>();

  constructor(
    readonly name: BrowserName,
    readonly browser: Browser,
  ) {}

  /** Installs the built extension, or reloads it when it is there already. Closes the welcome page unless told not to. */
  async install({ keepWelcome = false } = {}): Promise<void> {
    const isFirst = !this.attached;
    await (await this.console)?.close();
    this.console = undefined;
    this.attached = SUPPORT[this.name].attach(
      this.browser,
      await this.browser.installExtension(builtExtension(this.name)),
    );
    await this.wakeBackground();
    if (!isFirst || keepWelcome) return;
    const tabId = await until('the welcome page', async () => (await this.welcomeTabs())[0]);
    await this.inExtension((id) => chrome.tabs.remove(id), tabId);
  }

  /** The ids of the tabs that show the welcome page. */
  welcomeTabs(): Promise<number[]> {
    return this.inExtension(async () => {
      const documentUrls = [chrome.runtime.getURL('/welcome.html')];
      return (await chrome.runtime.getContexts({ documentUrls })).map(({ tabId }) => tabId);
    });
  }

  async open(url: string): Promise<Page> {
    const page = await this.browser.newPage();
    await page.goto(url);
    return page;
  }

  async badge(page: Page): Promise<Badge> {
    return this.inExtension(
      async (tabId) => {
        const channels = (await chrome.action.getBadgeBackgroundColor({ tabId })).slice(0, 3);
        return {
          text: await chrome.action.getBadgeText({ tabId }),
          color: `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`,
          tooltip: await chrome.action.getTitle({ tabId }),
        };
      },
      await this.tabId(page),
    );
  }

  /** What the background would tell a panel that opened now. */
  async tabView(page: Page): Promise<TabView> {
    const command: ViewCommand = { type: 'subscribe', tabId: await this.tabId(page), withSecrets: true };
    return this.inExtension(
      (name, command) =>
        new Promise<TabView>((resolve, reject) => {
          const port = chrome.runtime.connect({ name });
          port.onDisconnect.addListener(() => reject(new Error('The background hung up.')));
          port.onMessage.addListener((message) => {
            const update = message as ViewUpdate;
            if (update.type !== 'tab') return;
            port.disconnect();
            resolve(update.view);
          });
          port.postMessage(command);
        }),
      VIEW_PORT,
      command,
    );
  }

  /** Replaces the settings as the options page does, and waits until they are in force. */
  async saveSettings(settings: Settings): Promise<void> {
    const command: ViewCommand = { type: 'save-settings', settings };
    await this.inExtension(
      (name, command) =>
        new Promise<void>((resolve, reject) => {
          const port = chrome.runtime.connect({ name });
          let updates = 0;
          port.onMessage.addListener((message) => {
            const update = message as ViewUpdate;
            // The first update tells the settings as they were.
            if (updates++ === 0) return port.postMessage(command);
            port.disconnect();
            if (update.type === 'refused') reject(new Error(update.reason));
            else resolve();
          });
        }),
      VIEW_PORT,
      command,
    );
  }

  /** Waits until the tab has a report. */
  report(page: Page): Promise<PageReport> {
    return until(`a report on ${page.url()}`, async () => (await this.tabView(page)).report);
  }

  async openPopup(page: Page, { theme = 'light' }: { theme?: Theme } = {}): Promise<View> {
    await this.wakeBackground();
    await page.bringToFront();
    return new View(await this.internals.openPopup(theme));
  }

  async openPanel(page: Page, { dock = 'undocked', ...layout }: Partial<PanelLayout> = {}): Promise<View> {
    await page.bringToFront();
    const panel = new View(
      await this.internals.openPanel(page, { dock, theme: 'light', ...PANEL_SIZES[dock], ...layout }),
    );
    // It reads no response before it has started, which on a busy machine takes longer than a sign-in.
    await panel.waitFor('.panel:not([data-state=connecting])');
    return panel;
  }

  async openOptions({ theme = 'light' }: { theme?: Theme } = {}): Promise<View> {
    return new View(await this.internals.openTab('options.html', { background: false, theme }));
  }

  async openWelcome({ theme = 'light' }: { theme?: Theme } = {}): Promise<View> {
    return new View(await this.internals.openTab('welcome.html', { background: false, theme }));
  }

  /** Runs with the extension's APIs, under the name `chrome`, and leaves the background as it is. */
  async inExtension<Args extends unknown[], Result>(
    script: Script<Args, Result>,
    ...args: Args
  ): Promise<Result> {
    this.console ??= this.internals
      .openTab('manifest.json', { background: true })
      .then((tab) => new View(tab));
    return (await this.console).evaluate(script, ...args);
  }

  /** Wakes the background if it sleeps. */
  async inBackground<Args extends unknown[], Result>(
    script: Script<Args, Result>,
    ...args: Args
  ): Promise<Result> {
    await this.wakeBackground();
    return this.internals.runInBackground(toExpression(script, args)) as Promise<Result>;
  }

  /** Ends the background as the browser does with an idle one. The next event starts it afresh. */
  stopBackground(): Promise<void> {
    return this.internals.stopBackground();
  }

  /** Firefox only. Runs the body of an async function in the browser's window, with `extension` in scope. */
  inBrowserWindow(statements: string): Promise<unknown> {
    return this.internals.runInBrowserWindow(statements);
  }

  async tabId(page: Page): Promise<number> {
    const id = this.tabIds.get(page) ?? (await until(`the tab of ${page.url()}`, () => this.findTab(page)));
    this.tabIds.set(page, id);
    return id;
  }

  close(): Promise<void> {
    return this.browser.close();
  }

  private get internals(): Internals {
    if (!this.attached) throw new Error('The extension is not installed.');
    return this.attached;
  }

  /** Waits until it answers. Attaching to Chrome's worker while it starts can leave it paused for good. */
  private async wakeBackground(): Promise<void> {
    const answers = (name: string): Promise<boolean> =>
      new Promise((resolve) => {
        const port = chrome.runtime.connect({ name });
        port.onDisconnect.addListener(() => resolve(false));
        port.onMessage.addListener(() => (port.disconnect(), resolve(true)));
      });
    await until('the background to start', () => this.inExtension(answers, VIEW_PORT));
  }

  /** By its URL; where that does not single it out, by bringing it to the front. */
  private async findTab(page: Page): Promise<number | undefined> {
    const tabs = await this.inExtension(() => chrome.tabs.query({}));
    const sameUrl = tabs.filter(({ url }) => url === page.url());
    if (sameUrl.length === 1) return sameUrl[0]?.id;
    await page.bringToFront();
    const [front] = await this.inExtension(() =>
      chrome.tabs.query({ active: true, lastFocusedWindow: true }),
    );
    return front?.id;
  }
}
