import { withoutFragment } from '../../model/http';
import { Timer } from '../timer';
import { webOriginOf } from '../web-url';

/** A page from the back/forward cache or from a service worker has no response to wait for. */
const LONGEST_HOLD_MS = 1000;

interface Held {
  at: number;
  /** Of a new document. */
  url?: string;
  handle: () => void;
}

/**
 * Puts a tab's events back in the order in which they happened. Firefox sends traffic events in batches, so it can
 * tell of a new document before the last one's requests. The document then waits until traffic has caught up.
 * Times are the browser's.
 */
export class EventOrder {
  private readonly held: Held[] = [];
  /** The URL of a response that has not yet become a document. */
  private answered: string | null = null;
  private readonly giveUp = new Timer(() => this.release(this.held.length));

  get isWaiting(): boolean {
    return this.held.length > 0;
  }

  onDocument(fullUrl: string, at: number, handle: () => void): void {
    const url = withoutFragment(fullUrl);
    const isDue = url === this.answered || webOriginOf(url) === null;
    this.answered = null;
    this.held.push({ at, url, handle });
    if (isDue) this.release(this.held.length);
    else this.giveUp.ensure(LONGEST_HOLD_MS);
  }

  onDocumentResponse(fullUrl: string): void {
    const url = withoutFragment(fullUrl);
    const index = this.held.findIndex((event) => event.url === url);
    if (index === -1) this.answered = url;
    else this.release(index + 1);
  }

  /** Traffic events keep their order among themselves, so all that came before this one has been told. */
  onTraffic(at: number, handle: () => void): void {
    this.release(this.held.findLastIndex((event) => event.at < at) + 1);
    handle();
  }

  /** For what the page or the user says, which belongs to the newest document. */
  onMessage(handle: () => void): void {
    if (this.isWaiting) this.held.push({ at: Infinity, handle });
    else handle();
  }

  /** Messages go with the document before them. */
  private release(count: number): void {
    const next = this.held.findIndex(({ url }, index) => index >= count && url !== undefined);
    for (const { handle } of this.held.splice(0, next === -1 ? this.held.length : next)) handle();
    if (!this.isWaiting) this.giveUp.clear();
  }
}
