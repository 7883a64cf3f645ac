import { setTimeout as sleep } from 'node:timers/promises';
import { errorReport, inspect, summarize } from '../../utils/audit';
import type { AuditOptions } from '../../utils/config/options';
import type { Observation } from '../../utils/model/observation';
import { redactorFor } from '../../utils/detect/redact-detection';
import type { PageReport } from '../../utils/model/report';
import { observe } from '../../utils/watch/observe';
import { createRecording } from '../../utils/watch/recording';
import { now } from '../clock';
import { trackActivity, type WaitForQuiet } from './activity';
import { startAttribution, type Attribution } from './attribution';
import { capture, NO_SITE } from './capture';
import { listen, type DriverPage } from './driver';
import { MemoryCheck } from './memory-check';
import { SearchTerms } from './search-terms';
import { PastGaps } from './past-gaps';
import { observeSockets } from './sockets';
import { observeTraffic } from './traffic';

/** Nothing reports a write to storage. Writes follow traffic, and a test may sign out right after one. */
const PAUSE_MS = { afterTraffic: 15, idle: 400 };
const AFTER_TRAFFIC_SECONDS = 0.5;
/** After a longer scan, as of a large database, the page is left alone for a while. */
const LONG_SCAN_MS = 1000;
const SIGN_OUT = { quietSeconds: 0.5, longestSeconds: 10 };

/** Feeds a page's traffic and storage to one recording, in the order in which they were seen. */
export class PageWatch {
  /** The report on the last scan. */
  latest: PageReport | null = null;
  readonly waitForQuiet: WaitForQuiet;
  private readonly recording = createRecording(now());
  private readonly searchTerms = new SearchTerms(this.recording);
  private readonly memoryCheck = new MemoryCheck();
  private readonly pastGaps = new PastGaps();
  private readonly listening = new AbortController();
  private recorded: Promise<void> = Promise.resolve();
  private scanned: Promise<void> = Promise.resolve();
  private showsStandIn = false;
  private lastTraffic = now();
  private wake = (): void => {};
  private result?: Promise<PageReport>;

  private constructor(
    private readonly page: DriverPage,
    private readonly options: AuditOptions,
    private readonly attribution: Attribution | null,
  ) {
    const { signal } = this.listening;
    this.waitForQuiet = trackActivity(page, signal);
    observeTraffic(page, (observation) => this.record(observation), signal);
    for (const event of ['request', 'response', 'framenavigated'] as const) {
      listen(page, event, () => this.noteTraffic(), signal);
    }
  }

  static async start(page: DriverPage, options: AuditOptions): Promise<PageWatch> {
    const watch = new PageWatch(page, options, options.attribution ? await startAttribution(page) : null);
    await observeSockets(page, (observation) => watch.record(observation), watch.listening.signal);
    await watch.scan().catch(() => {});
    void watch.keepScanning();
    return watch;
  }

  /** Reads the storage afresh. Scans take turns, so that an older reading never follows a newer one. */
  scan({ isAskedFor } = { isAskedFor: true }): Promise<void> {
    const turn = this.scanned.then(() => this.readStorage(isAskedFor));
    this.scanned = turn.catch(() => {});
    return turn;
  }

  private async readStorage(isAskedFor: boolean): Promise<void> {
    // The traffic so far says what to look for. A scan of our own must not wait for a slow response.
    if (isAskedFor) await this.recorded;
    const captured = await capture(this.page, { searchTerms: (origin) => this.searchTerms.of(origin) });
    if (!captured) return;
    const { snapshot, metaPolicies } = captured;
    const reads = (await this.attribution?.takeReads()) ?? [];
    await this.inTurn(() => {
      const moment = { at: snapshot.capturedAt, pageUrl: snapshot.url };
      if (!this.showsStandIn)
        observe(this.recording, { kind: 'policy', source: 'meta', policies: metaPolicies, ...moment });
      this.latest = inspect(snapshot, this.options, this.recording).report;
      this.memoryCheck.noteScan(this.latest, isAskedFor);
      this.pastGaps.noteScan(this.latest, isAskedFor);
      for (const read of reads) observe(this.recording, read);
    });
  }

  async signedOut(): Promise<void> {
    if (this.result) throw new Error('The watcher has stopped.');
    this.pastGaps.noteSignOut();
    await this.waitForQuiet(SIGN_OUT.quietSeconds, now() + SIGN_OUT.longestSeconds);
    this.record({ kind: 'signed-out', at: now(), pageUrl: this.page.url() });
    await this.scan();
  }

  /** Takes the page's tokens and their personal values out of a text. */
  redact(text: string): string {
    return redactorFor([], [...this.recording.secrets.values()])(text);
  }

  /** Stops following the page. `scan` still works. */
  release(): void {
    this.listening.abort();
    this.wake();
  }

  /** The tab is about to show an empty document of the app's origin. Only its storage is the app's. */
  expectStandIn(): void {
    this.showsStandIn = true;
    this.release();
  }

  stop(): Promise<PageReport> {
    return (this.result ??= this.finish());
  }

  private async finish(): Promise<PageReport> {
    this.release();
    if (!this.page.isClosed()) {
      await this.scan();
      await this.attribution?.end();
    }
    await this.recorded;
    if (!this.latest) return errorReport(this.page.url(), NO_SITE, this.options, now());
    return this.pastGaps.qualify(this.memoryCheck.qualify(summarize(this.recording, this.options)));
  }

  private record(pending: Observation | Promise<Observation>): void {
    void this.inTurn(async () => {
      const observation = await pending;
      observe(this.recording, observation);
      this.searchTerms.note(observation);
    });
  }

  /** A failure surfaces in `stop`, not as an unhandled rejection in the caller's test. */
  private inTurn(work: () => void | Promise<void>): Promise<void> {
    this.recorded = this.recorded.then(work);
    this.recorded.catch(() => {});
    return this.recorded;
  }

  private noteTraffic(): void {
    this.lastTraffic = now();
    this.wake();
  }

  private async keepScanning(): Promise<void> {
    while (!this.listening.signal.aborted && !this.page.isClosed()) {
      const start = performance.now();
      // A navigation cuts a scan short, and the next one makes up for it.
      await this.scan({ isAskedFor: false }).catch(() => {});
      const took = performance.now() - start;
      if (took > LONG_SCAN_MS) await sleep(2 * (took - LONG_SCAN_MS), undefined, { ref: false });
      const isBusy = now() - this.lastTraffic < AFTER_TRAFFIC_SECONDS;
      const pause = isBusy ? PAUSE_MS.afterTraffic : PAUSE_MS.idle;
      const woken = new Promise<void>((resolve) => (this.wake = resolve));
      await Promise.race([woken, sleep(pause, undefined, { ref: false })]);
    }
  }
}
