import browser, { type Runtime, type Tabs } from 'webextension-polyfill';
import type { FrameSignal } from '../frame-protocol';
import { COLLECTOR_SCRIPT, DATABASES_SCRIPT } from '../scripts';
import { hostPatternOf } from '../web-url';

const INJECTION_PATIENCE_MS = 5000;

export interface PageFrame {
  frameId: number;
  url: string;
  /** Not in every Firefox. */
  documentId?: string;
}

/** What the browser says that a tab shows. */
export interface Page {
  tab: Tabs.Tab;
  url: string;
  frames: PageFrame[];
}

/** Null when the tab has closed. */
export async function describePage(tabId: number): Promise<Page | null> {
  try {
    const [tab, all] = await Promise.all([
      browser.tabs.get(tabId),
      browser.webNavigation.getAllFrames({ tabId }),
    ]);
    const frames = (all ?? []).filter(isActive);
    return { tab, frames, url: frames.find(({ frameId }) => frameId === 0)?.url ?? tab.url ?? '' };
  } catch {
    return null;
  }
}

/** Chrome also tells of documents that it prerenders, or keeps for the back button. */
export function isActive(details: object): boolean {
  return !('documentLifecycle' in details) || details.documentLifecycle === 'active';
}

export function mayRead(origin: string): Promise<boolean> {
  return browser.permissions.contains({ origins: [hostPatternOf(origin)] });
}

export function signalFrames(tabId: number, signal: FrameSignal): void {
  // A tab with no collector has nobody to tell.
  browser.tabs.sendMessage(tabId, signal).catch(() => undefined);
}

export async function addDatabasesScript({ tab, frameId = 0 }: Runtime.MessageSender): Promise<void> {
  const target = { tabId: tab?.id ?? browser.tabs.TAB_ID_NONE, frameIds: [frameId] };
  await browser.scripting.executeScript({ target, files: [DATABASES_SCRIPT], injectImmediately: true });
}

async function connectOrInject(tabId: number): Promise<'scanning' | 'restricted'> {
  try {
    await browser.tabs.sendMessage(tabId, 'connect' satisfies FrameSignal, { frameId: 0 });
    return 'scanning';
  } catch {
    const inject = (allFrames: boolean): Promise<unknown> =>
      browser.scripting.executeScript({ target: { tabId, allFrames }, files: [COLLECTOR_SCRIPT] });
    // One frame that refuses the script can fail the call for all.
    return inject(true)
      .catch(() => inject(false))
      .then(
        () => 'scanning',
        () => 'restricted',
      );
  }
}

/** Gets a loaded tab's collector to connect, adding it if the tab is older than the install. Says what to show. */
export function summonCollector(tabId: number): Promise<'scanning' | 'restricted' | 'needs-reload'> {
  return new Promise((resolve) => {
    setTimeout(resolve, INJECTION_PATIENCE_MS, 'needs-reload');
    void connectOrInject(tabId).then(resolve);
  });
}
