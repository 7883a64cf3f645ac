import browser, { type Runtime, type Tabs as BrowserTabs } from 'webextension-polyfill';
import { siteOf, siteOfHost } from '../model/site';
import { DATABASES_WANTED, FRAME_PORT } from './frame-protocol';
import type { SettingsStore } from './settings-store';
import { Journal } from './tab/journal';
import { addDatabasesScript, isActive } from './tab/page';
import { Tab } from './tab/tab';
import { Timer } from './timer';
import { webOriginOf } from './web-url';

const COOKIE_DELAY_MS = 200;
/** Spares the events for each title and icon. Chrome refuses a filter. */
const UPDATE_FILTER: [BrowserTabs.UpdateFilter?] = import.meta.env.FIREFOX
  ? [{ properties: ['status', 'url'] }]
  : [];

/** Routes the browser's events to each tab's state, which it makes when first needed. */
export class Tabs {
  private readonly live = new Map<number, Tab>();
  private readonly sitesWithNewCookies = new Set<string>();
  private readonly cookieNews = new Timer(() => void this.spreadCookieNews());

  constructor(private readonly store: SettingsStore) {}

  get(id: number): Tab {
    const tab = this.live.get(id) ?? new Tab(id, this.store, () => this.remove(id));
    this.live.set(id, tab);
    return tab;
  }

  listen(): void {
    const { alarms, cookies, permissions, runtime, tabs, webNavigation } = browser;
    runtime.onConnect.addListener((port) => {
      const id = port.sender?.tab?.id;
      if (port.name === FRAME_PORT && id !== undefined && id >= 0) this.get(id).addFrame(port);
    });
    runtime.onMessage.addListener((message: unknown, sender: Runtime.MessageSender) =>
      message === DATABASES_WANTED ? addDatabasesScript(sender) : undefined,
    );
    webNavigation.onCommitted.addListener((details) => {
      const { tabId, frameId, url, timeStamp } = details;
      if (!isActive(details)) return;
      if (frameId === 0) this.get(tabId).onDocument(url, timeStamp);
      else if (webOriginOf(url) !== null) this.get(tabId).onFrameDocument(frameId);
    });
    tabs.onUpdated.addListener(
      (id, { status, url }) => {
        if (status === 'complete' || url) this.get(id).onProgress(status === 'complete');
      },
      ...UPDATE_FILTER,
    );
    tabs.onActivated.addListener(({ tabId }) => this.get(tabId).refresh());
    tabs.onRemoved.addListener((id) => this.remove(id));
    tabs.onReplaced.addListener((_added, removed) => this.remove(removed));
    alarms.onAlarm.addListener(({ name }) => this.get(Number(name)).refresh());
    cookies.onChanged.addListener(({ cookie }) => {
      this.sitesWithNewCookies.add(siteOfHost(cookie.domain.replace(/^\./, '')));
      this.cookieNews.ensure(COOKIE_DELAY_MS);
    });

    const onPermissionChange = (): void => void this.forEachTab((tab) => tab.onPermissionChange());
    const refresh = (): void => void this.forEachTab((tab) => tab.refresh());
    permissions.onAdded.addListener(onPermissionChange);
    permissions.onRemoved.addListener(onPermissionChange);
    runtime.onInstalled.addListener(refresh);
    runtime.onStartup.addListener(refresh);
    this.store.onChange(refresh);
  }

  private remove(id: number): void {
    const tab = this.live.get(id);
    this.live.delete(id);
    if (tab) tab.close();
    else Journal.erase(id);
  }

  private async forEachTab(visit: (tab: Tab) => void): Promise<void> {
    for (const { id } of await browser.tabs.query({ discarded: false })) {
      if (id !== undefined) visit(this.get(id));
    }
  }

  /** A hidden tab that has been idle since the last suspension is left alone, and catches up when it is shown. */
  private async spreadCookieNews(): Promise<void> {
    const sites = new Set(this.sitesWithNewCookies);
    this.sitesWithNewCookies.clear();
    for (const { id, url = '', active } of await browser.tabs.query({ discarded: false })) {
      if (id === undefined || !sites.has(siteOf(url))) continue;
      if (active) this.get(id).check();
      if (active || this.live.has(id)) this.get(id).refresh();
    }
  }
}
