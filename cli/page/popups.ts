// Follows the windows that a page opens, as a sign-in often takes place in one.
import type { WatchEvent } from '../../utils/model/event';
import { type SiteHistories, Watcher } from '../../utils/watcher';
import { now } from '../clock';
import { isWebUrl, listen, type DriverPage } from './driver';
import { observeTraffic } from './traffic';

/** Takes an event in its turn among the page's own. */
export type Feed = (watcher: Watcher, event: WatchEvent | Promise<WatchEvent>) => void;

/** Each popup gets a watcher of its own. What it learns of a site's sign-in reaches the page's through `sites`. */
export function followPopups(page: DriverPage, sites: SiteHistories, feed: Feed, signal: AbortSignal): void {
  function onPopup(popup: DriverPage | null): void {
    if (!popup) return;
    const watcher = new Watcher(now(), { sites });
    // A driver tells of a popup only once its first document has loaded.
    if (isWebUrl(popup.url())) feed(watcher, { kind: 'document', at: now(), pageUrl: popup.url() });
    // It may close while it is being set up.
    observeTraffic(popup, (event) => feed(watcher, event), signal).catch(() => {});
  }
  listen(page, 'popup', onPopup, signal);
}
