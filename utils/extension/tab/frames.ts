import type { Runtime } from 'webextension-polyfill';
import { READING_EFFORTS, type MessagePosted, type ReadingEffort } from '../../model/event';
import { siteOf } from '../../model/site';
import type { FrameSnapshot, Snapshot } from '../../model/snapshot';
import type { Effort, FrameCommand, FrameMessage } from '../frame-protocol';
import { Timer } from '../timer';
import type { TabView } from '../view-protocol';
import { webOriginOf } from '../web-url';
import { FrameLink } from './frame-link';
import { signalFrames, type Page, type PageFrame } from './page';

const SCAN_SPACING_MS = 400;
/** A stream of reasons to rescan holds up a report for no longer than this. */
const LONGEST_HOLD_MS = 4000;
const SILENCE_MS = 1000;

/** What the frames ask of their tab, and tell it. */
export interface FramesOwner {
  searchTerms(origin: string): string[];
  /** Whether the globals and the markup of the page and its own site's frames may be read. */
  mayReadPage(): boolean;
  onNews(news: 'storage' | 'progress'): void;
  onMessagePosted(message: Omit<MessagePosted, 'kind'>): void;
}

export type TopFrameSnapshot = FrameSnapshot & Pick<Snapshot, 'controls'>;

/** The collectors of one tab. It knows whether what they have sent is fresh enough to judge. */
export class Frames {
  private readonly links = new Set<FrameLink>();
  private readonly nextScan = new Timer(() => this.sendScan());
  private effort: Effort = 'quick';
  private scanId = 0;
  private scannedAt = 0;
  private silentSince = new Map<string, number>();
  /** The scan that the page's own frames must answer before the next report, and since when one has been. */
  private awaited: { id: number; since: number } | null = null;

  constructor(
    private readonly tabId: number,
    private readonly owner: FramesOwner,
  ) {}

  get progress(): TabView['progress'] {
    const running = [...this.links].flatMap(({ progress }) => progress ?? []);
    const records = running.reduce((sum, each) => sum + each.records, 0);
    return running[0] ? { records, store: running[0].store } : null;
  }

  add(port: Runtime.Port): void {
    const link = new FrameLink(port, () => this.owner.onNews('storage'));
    this.links.add(link);
    port.onMessage.addListener((received) => {
      const message = received as FrameMessage;
      if (message.type === 'posted') {
        const { from, data } = message;
        const isFromOtherSite = siteOf(from) !== siteOf(link.origin);
        if (link.mode !== 'stopped' && !link.isOwnSite && isFromOtherSite)
          this.owner.onMessagePosted({ from, to: link.origin, data });
        return;
      }
      link.receive(message);
      if (message.type === 'changes') return;
      // The end of a complete scan is shown together with its result.
      this.owner.onNews(message.type === 'progress' && message.progress ? 'progress' : 'storage');
    });
    port.onDisconnect.addListener(() => {
      this.links.delete(link);
      link.dropGlobals();
      this.owner.onNews('storage');
    });
    this.owner.onNews('storage');
  }

  /** Starts the frames that may be read, and stops the others. */
  direct(page: Page, mayWatch: (url: string) => boolean): void {
    for (const link of this.links) {
      const frame = page.frames.find((each) => link.isFrom(each));
      if (!frame) continue;
      link.isOwnSite = siteOf(frame.url) === siteOf(page.url);
      if (!mayWatch(frame.url)) link.stop();
      else if (link.mode !== 'watching') this.scan(link, 'quick');
      else if (link.isOwnSite && !link.globals && this.owner.mayReadPage()) this.rescan('quick');
    }
  }

  unconnected({ frames }: Page): PageFrame[] {
    return frames.filter((frame) => ![...this.links].some((link) => link.isFrom(frame)));
  }

  broadcast(command: FrameCommand): void {
    for (const link of this.links) if (link.mode === 'watching') link.send(command);
  }

  /** The next report waits for a reading of storage that begins after this call, but never for a `check`. */
  rescan(effort: ReadingEffort): void {
    if (effort === 'check') return this.check();
    if (READING_EFFORTS.indexOf(effort) > READING_EFFORTS.indexOf(this.effort)) this.effort = effort;
    const since = this.awaited?.since ?? Date.now();
    if (!this.awaited || (effort !== 'quick' && Date.now() - since < LONGEST_HOLD_MS)) {
      this.awaited = { id: this.scanId + 1, since };
    }
    this.nextScan.ensure(this.scannedAt + SCAN_SPACING_MS - Date.now());
  }

  top(page: Page): FrameLink | undefined {
    return this.shown(page).find(({ isTop }) => isTop)?.link;
  }

  /**
   * How much longer to wait for frames of the page's own site that have not connected. Some never will:
   * a sandboxed frame, a PDF or an error page has no collector, and no storage either.
   */
  waitLeft(page: Page): number {
    const heard = new Set([...this.links].map(({ origin }) => origin));
    const silent = page.frames.flatMap(({ url }) => {
      const origin = webOriginOf(url);
      return origin !== null && !heard.has(origin) && siteOf(url) === siteOf(page.url) ? [origin] : [];
    });
    this.silentSince = new Map(silent.map((origin) => [origin, this.silentSince.get(origin) ?? Date.now()]));
    return Math.max(0, ...this.silentSince.values()) + SILENCE_MS - Date.now();
  }

  areFresh(page: Page): boolean {
    const awaitedId = this.awaited?.id ?? 0;
    return this.shown(page).every(
      ({ link }) => !link.isOwnSite || (link.answered >= awaitedId && !link.globals?.isPending),
    );
  }

  /** The top frame first, then one for each other origin. Null while the page's own frames owe an answer. */
  takeSnapshots(page: Page): [TopFrameSnapshot, ...FrameSnapshot[]] | null {
    const shown = this.shown(page);
    const top = shown.find(({ isTop }) => isTop);
    if (!top || !this.areFresh(page)) return null;
    this.awaited = null;
    const others = shown.filter(({ link, isTop }) => !isTop && link.answered >= 0);
    const byOrigin = new Map(others.map(({ link, url }) => [link.origin, link.snapshot(url)]));
    return [{ ...top.link.snapshot(top.url), controls: top.link.controls }, ...byOrigin.values()];
  }

  private shown(page: Page): { link: FrameLink; url: string; isTop: boolean }[] {
    const watching = [...this.links].filter(({ mode }) => mode === 'watching');
    return page.frames.flatMap((frame) => {
      const link = watching.findLast((each) => each.isFrom(frame));
      return link ? [{ link, url: frame.url, isTop: frame.frameId === 0 }] : [];
    });
  }

  private scan(link: FrameLink, effort: Effort): void {
    link.scan(this.scanId, effort, this.owner.searchTerms(link.origin), this.owner.mayReadPage());
  }

  private check(): void {
    signalFrames(this.tabId, 'check');
    for (const { globals } of this.links) globals?.check();
  }

  private sendScan(): void {
    this.scanId++;
    this.scannedAt = Date.now();
    for (const link of this.links) {
      if (link.mode === 'watching' && link.isOwnSite) this.scan(link, this.effort);
    }
    this.effort = 'quick';
  }
}
