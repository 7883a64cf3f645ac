import type { Runtime } from 'webextension-polyfill';
import type { ExchangeSeen, Observation, RequestSeen } from '../../model/observation';
import { originOf } from '../../model/site';
import { badgeFor } from '../badge';
import type { Effort } from '../frame-protocol';
import { Serial } from '../serial';
import { isPaused } from '../settings';
import type { SettingsStore } from '../settings-store';
import { Timer } from '../timer';
import type { TabState, TabView } from '../view-protocol';
import { webOriginOf } from '../web-url';
import { readCookies } from './cookies';
import { EventOrder } from './event-order';
import { ExpiryAlarm, nextExpiry } from './expiry';
import { Frames } from './frames';
import { HeaderPolicies } from './header-policies';
import { Journal, now } from './journal';
import { judge } from './judge';
import { describePage, mayRead, signalFrames, type Page } from './page';
import { Probation } from './probation';
import { Summons } from './summons';
import { Toolbar } from './toolbar';

/** Gathers a burst of events into one update. */
const UPDATE_DELAY_MS = 30;
/** A page that changes all the time gets no more than a fifth of the background's time. */
const REST_PER_WORK = 4;
/** A page is left alone until it has loaded and drawn itself, unless that is slow. */
const LONGEST_LOAD_WAIT_MS = 1500;
const AFTER_LOAD_MS = 150;
/** The page needs a moment to store what a response has brought. */
const CHECK_DELAY_MS = 500;
/** The engine concludes from what a page has not stored or removed only after it has had this long. */
const FOLLOW_UP_MS = 4200;
const LONGEST_LOGOUT_SECONDS = 10;

type Unstamped<Each> = Each extends unknown ? Omit<Each, 'at' | 'pageUrl'> : never;
export type Sighting = Unstamped<Observation>;

/** All that the background knows of one tab. It is made anew after each suspension. */
export class Tab {
  private current: Omit<TabView, 'progress'> = { state: 'scanning', origin: null, report: null, secrets: {} };
  private url = '';
  /** Counts top-level documents, so that work begun for one is never shown on the next. */
  private document = 0;
  private isClosed = false;
  private restUntil = 0;
  private readonly listeners = new Set<() => void>();
  private readonly frames: Frames;
  private readonly headerPolicies = new HeaderPolicies();
  private readonly order = new EventOrder();
  private readonly probation = new Probation();
  private readonly updates = new Serial();
  private readonly nextUpdate = new Timer(() => void this.updates.run(() => this.update()));
  private readonly retry = new Timer(() => this.refresh());
  private readonly nextCheck = new Timer(() => signalFrames(this.id, 'check'));
  private readonly followUp = new Timer(() => this.rescan('quick'));
  private readonly journal: Journal;
  private readonly toolbar: Toolbar;
  private readonly summons: Summons;
  private readonly expiry: ExpiryAlarm;
  /** Whatever touches the journal waits for this, and so keeps its order. */
  private readonly restored: Promise<void>;

  constructor(
    readonly id: number,
    private readonly store: SettingsStore,
    private readonly onGone: () => void,
  ) {
    this.frames = new Frames(id, {
      searchTerms: () => [],
      mayReadPage: () => this.listeners.size > 0 || Boolean(this.current.report?.tokens.length),
      onNews: (news) => (news === 'storage' ? this.refresh() : this.notify()),
      onMessagePosted: () => undefined,
    });
    this.journal = new Journal(id);
    this.toolbar = new Toolbar(id);
    this.summons = new Summons(id, () => this.refresh());
    this.expiry = new ExpiryAlarm(id, () => this.refresh());
    this.restored = Promise.all([describePage(id), this.journal.restore(), store.loaded]).then(([page]) => {
      this.url = this.journal.origin ?? page?.url ?? '';
    });
    signalFrames(id, 'connect');
    this.refresh();
  }

  get view(): TabView {
    return { ...this.current, progress: this.frames.progress };
  }

  /** Calls the listener once the page is known, and on every change. Returns the way to stop. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    if (this.current.origin !== null || this.current.state !== 'scanning') listener();
    return () => this.listeners.delete(listener);
  }

  addFrame(port: Runtime.Port): void {
    this.frames.add(port);
  }

  /** Judges again what is known. */
  refresh(): void {
    this.nextUpdate.ensure(Math.max(UPDATE_DELAY_MS, this.restUntil - Date.now()));
  }

  /** Reads storage again, and then judges. */
  rescan(effort: Effort): void {
    this.frames.rescan(effort);
    this.refresh();
  }

  /** For a sign that the page may write something soon. */
  check(): void {
    this.nextCheck.ensure(CHECK_DELAY_MS);
  }

  /** The user asks for a scan. */
  async request(command?: 'complete-scan'): Promise<void> {
    await new Promise<void>((resolve) => this.order.onMessage(resolve));
    await this.restored;
    this.journal.requested = true;
    this.journal.save();
    this.summons.reset();
    if (command) this.frames.broadcast({ type: command });
    else this.rescan('thorough');
  }

  cancelScan(): void {
    this.frames.broadcast({ type: 'cancel-scan' });
  }

  onDocument(url: string, at: number): void {
    this.document++;
    this.rest(LONGEST_LOAD_WAIT_MS);
    this.current = { state: 'scanning', origin: webOriginOf(url), report: null, secrets: {} };
    this.toolbar.onDocument(badgeFor(this.current));
    this.expiry.set(null);
    this.notify();
    this.probation.reset();
    this.summons.reset();
    this.order.onDocument(url, at, () => void this.recordDocument(url));
  }

  onFrameDocument(frameId: number): void {
    this.summons.onDocument(frameId);
    this.refresh();
  }

  /** The tab has finished loading, or its address has changed. */
  onProgress(hasLoaded: boolean): void {
    this.toolbar.mayHaveBeenCleared();
    if (hasLoaded) this.summons.onLoaded();
    if (hasLoaded && this.current.state === 'scanning') this.rest(AFTER_LOAD_MS);
    else this.refresh();
    this.check();
  }

  onDocumentResponse(url: string, policies: string[]): void {
    this.order.onDocumentResponse(url);
    this.headerPolicies.onResponse(url, policies);
    this.refresh();
  }

  onPermissionChange(): void {
    this.summons.reset();
    this.refresh();
  }

  onTraffic(sighting: Sighting, at: number): void {
    this.order.onTraffic(at, () => void this.record(sighting));
  }

  /** For what the page or the user says. */
  observe(sighting: Sighting): void {
    this.order.onMessage(() => void this.record(sighting));
  }

  close(): void {
    this.isClosed = true;
    for (const timer of [this.nextUpdate, this.retry, this.nextCheck, this.followUp]) timer.clear();
    this.summons.reset();
    this.expiry.set(null);
    this.journal.close();
  }

  private rest(timeMs: number): void {
    this.restUntil = Date.now() + timeMs;
    this.nextUpdate.reset(timeMs);
  }

  private async recordDocument(url: string): Promise<void> {
    this.rescan('quick');
    await this.restored;
    if (this.isClosed) return;
    this.url = url;
    this.journal.requested = false;
    this.journal.origin = this.mayWatch(url) ? webOriginOf(url) : null;
    this.headerPolicies.onDocument(url);
    // A page that is not watched still ends the last one's memory, but only its origin is looked at.
    this.journal.record({ kind: 'document', at: now(), pageUrl: this.mayWatch(url) ? url : originOf(url) });
    this.journal.save();
  }

  private async record(sighting: Sighting): Promise<void> {
    await this.restored;
    const {
      frameUrl = this.url,
      authorization,
      responseBody,
    } = sighting as Partial<RequestSeen> & Pick<ExchangeSeen, 'responseBody'>;
    if (this.isClosed || !this.mayWatch(this.url) || isPaused(this.store.settings, frameUrl)) return;
    const news = this.journal.record({ ...sighting, at: now(), pageUrl: this.url });
    const tokens = this.journal.tokensIn(authorization ?? responseBody);
    const knownTokens = tokens.filter((token) => this.frames.seek(originOf(frameUrl), token));
    // A token counts as held in memory only if a later reading of storage lacks it.
    if (news === 'new-token') this.rescan('new-token');
    else if (knownTokens.length > 0 || sighting.kind === 'signed-out') this.rescan('thorough');
    else if (news && sighting.kind === 'exchange') this.rescan('quick');
    else if (news) this.refresh();
    if (news && sighting.kind === 'exchange') this.followUp.reset(FOLLOW_UP_MS);
  }

  private mayWatch(url: string): boolean {
    const { settings } = this.store;
    const isWanted = settings.scanMode === 'automatic' || this.journal.requested;
    return isWanted && webOriginOf(url) !== null && !isPaused(settings, url);
  }

  private async obstacleTo({ url }: Page): Promise<TabState | null> {
    const origin = webOriginOf(url);
    if (origin === null) return 'restricted';
    if (isPaused(this.store.settings, url)) return 'paused';
    if (!(await mayRead(origin))) return 'no-permission';
    return this.mayWatch(url) ? null : 'awaiting-request';
  }

  private async update(): Promise<void> {
    await this.restored;
    // Recording the new document starts the next update.
    if (this.order.isWaiting) return;
    const { document } = this;
    const isOutdated = (): boolean => this.isClosed || document !== this.document;
    const page = await describePage(this.id);
    if (!page) return this.onGone();
    const obstacle = await this.obstacleTo(page);
    if (isOutdated()) return;
    const mayWatch = (url: string): boolean => !obstacle && this.mayWatch(url);
    this.frames.direct(page, mayWatch);
    this.summons.call(this.frames.unconnected(page).filter(({ url }) => mayWatch(url)));
    if (obstacle) return this.show(obstacle, page.url);
    if (!this.frames.top(page)) return this.show(this.summons.stateOf(page), page.url);
    if (!this.current.report) this.show('scanning', page.url);
    const patience = this.frames.patienceLeft(page);
    if (patience > 0) return this.retry.reset(patience);
    if (!this.frames.areFresh(page)) return;
    const cookies = await readCookies(page);
    if (!isOutdated()) this.conclude(page, cookies);
  }

  /** Has no `await`, so nothing can be observed between taking the storage and judging it. */
  private conclude(page: Page, cookies: Awaited<ReturnType<typeof readCookies>>): void {
    const frames = this.frames.takeSnapshots(page);
    if (!frames) return;
    const start = Date.now();
    this.url = page.url;
    const policies = { header: this.headerPolicies.current, meta: this.frames.top(page)?.metaPolicies };
    for (const source of ['header', 'meta'] as const) {
      const seen = policies[source];
      if (seen) this.journal.record({ kind: 'policy', source, policies: seen, at: now(), pageUrl: page.url });
    }
    const result = judge({ page, frames, ...cookies }, this.store.settings, this.journal.recording);
    this.journal.noteReported(result.report.tokens.map(({ fingerprint }) => fingerprint));
    this.restUntil = Date.now() + (Date.now() - start) * REST_PER_WORK;

    const logout = result.report.watch?.logout;
    if (logout?.state === 'pending' && now() - logout.at < LONGEST_LOGOUT_SECONDS)
      this.followUp.ensure(FOLLOW_UP_MS);

    const step = this.probation.review(result.report, page.tab.status === 'loading', Date.now());
    if (step === 'show') this.show('ready', page.url, result);
    else if (step === 'confirm') this.rescan('thorough');
    else this.retry.reset(step);
  }

  private show(state: TabState, url: string, result?: Pick<TabView, 'report' | 'secrets'>): void {
    // After a suspension, the button is right as it stands until there is something new to say.
    const isWaking = state === 'scanning' && this.current.state === 'scanning' && this.document === 0;
    this.current = { state, origin: webOriginOf(url), report: null, secrets: {}, ...result };
    if (!isWaking) {
      this.toolbar.show(badgeFor(this.current));
      this.expiry.set(this.current.report && nextExpiry(this.current.report));
    }
    this.notify();
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
