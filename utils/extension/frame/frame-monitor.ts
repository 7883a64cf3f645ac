import { readMetaPolicies } from '../../collect/meta-policy';
import { CpuBudget, endSlice } from '../../collect/pace';
import { readMarkup } from '../../collect/page/markup';
import { emptyReading, emptyReadings, FRAME_AREAS, unreadable, type Readings } from '../../collect/reading';
import { isSandboxed } from '../../collect/sandbox';
import { searchForTerms } from '../../collect/search';
import { readSignInControlsInSlices } from '../../collect/sign-in-controls';
import { readWebStorage } from '../../collect/web-storage';
import type { SignInControls } from '../../model/snapshot';
import { PROGRESS_MS, type Effort } from '../frame-protocol';
import { Timer } from '../timer';
import type { Databases } from './databases';
import { loadDatabases } from './load-databases';
import { liveRuntime } from './runtime';
import { Serial } from '../serial';
import type { BackgroundPort } from './background-port';
import { UsageGauge } from './usage-gauge';

/** As seldom as lets a write reach the badge in 2 seconds, and one to a database in 5. */
const POLL_MS = 1350;
const POLLS_PER_DATABASE_POLL = 3;
const MAX_SEARCH_TERMS = 8;

/** Follows one frame's storage, from the background's first `scan` until its `stop`. */
export class FrameMonitor {
  pollIfEmpty = false;
  /** A sign-in or a token has been seen, or the panel is open. */
  readsPage = false;
  private controls?: SignInControls;
  private markup: 'unread' | 'fresh' | 'stale' = 'unread';
  private readonly markupJobs = new Serial();
  private readonly documentReads = new CpuBudget(0.01, 20_000);
  private answered = -1;
  private readings: Readings = emptyReadings();
  private searchTerms: string[] = [];
  private databases: Databases | null = null;
  private readonly gauge = new UsageGauge();
  private readonly webStorageJobs = new Serial();
  private readonly databaseJobs = new Serial();
  private readonly webStoragePolls = new CpuBudget(0.002, 5000);
  private readonly stopped = new AbortController();
  private completeScan: AbortController | null = null;
  private readonly nextPoll = new Timer(() => void this.poll());
  private polls = 0;

  constructor(private readonly background: BackgroundPort) {
    const { signal } = this.stopped;
    document.addEventListener('visibilitychange', () => this.onVisibilityChange(), { signal });
    // Another tab has written to this origin's localStorage, which is worth one poll even in a hidden tab.
    window.addEventListener('storage', () => this.nextPoll.ensure(POLL_MS), { signal });
  }

  addSearchTerms(searchTerms: string[]): void {
    this.searchTerms = [...new Set([...this.searchTerms, ...searchTerms])].slice(-MAX_SEARCH_TERMS);
  }

  /** A new port has new ids. */
  restartCount(): void {
    this.answered = -1;
  }

  async scan(effort: Effort, id?: number): Promise<void> {
    await this.inDatabases((databases) => databases.scan(effort));
    await this.readWebStorage();
    await this.readMarkup(effort !== 'quick');
    if (id !== undefined || this.documentReads.available) await this.readControls();
    this.answered = id ?? this.answered;
    await this.publish();
  }

  /** For a sign that something may have been written, such as a finished request. */
  async check(): Promise<void> {
    this.databases?.suspect();
    if (this.databaseJobs.isIdle) await this.scan('quick');
  }

  async scanCompletely(): Promise<void> {
    if (this.completeScan) return;
    this.completeScan = new AbortController();
    const cancelled = this.completeScan.signal;
    let records = 0;
    let reportedAt = -Infinity;
    const onProgress = (more: number, store: string): void => {
      records += more;
      if (performance.now() - reportedAt < PROGRESS_MS) return;
      reportedAt = performance.now();
      this.background.post({ type: 'progress', progress: { records, store } });
    };
    onProgress(0, '');
    await this.inDatabases((databases) => databases.read({ depth: 'complete', cancelled, onProgress }));
    this.completeScan = null;
    await this.publish();
    this.background.post({ type: 'progress', progress: null });
  }

  cancelScan(): void {
    this.completeScan?.abort();
  }

  stop(): void {
    this.stopped.abort();
    this.cancelScan();
    this.databases?.close();
    this.nextPoll.clear();
  }

  private get isLive(): boolean {
    return !this.stopped.signal.aborted && !isSandboxed();
  }

  private onVisibilityChange(): void {
    if (!document.hidden) void this.check();
  }

  private planPoll(): void {
    const isEmpty = FRAME_AREAS.every((area) => this.readings[area].entries.size === 0);
    if (this.isLive && !document.hidden && (this.pollIfEmpty || !isEmpty)) this.nextPoll.ensure(POLL_MS);
  }

  private async poll(): Promise<void> {
    if (!liveRuntime()) return this.stop();
    if (++this.polls % POLLS_PER_DATABASE_POLL === 0 && this.databaseJobs.isIdle) void this.pollDatabases();
    if (this.markup === 'stale') await this.readMarkup(false);
    if (this.webStoragePolls.available) await this.webStoragePolls.spend(() => this.readWebStorage());
    await this.publish();
  }

  private async pollDatabases(): Promise<void> {
    if (!this.databases && this.readings.indexedDB.gaps.length === 0) {
      // Asking whether there are any databases costs the browser far more than this.
      await this.gauge.hasMoved();
      if (this.gauge.isStill) return;
    }
    await this.inDatabases((databases) => databases.poll());
    await this.publish();
  }

  private readWebStorage(): Promise<void> {
    return this.webStorageJobs.run(async () => {
      if (!this.isLive) return;
      const localStorage = await readWebStorage('localStorage');
      const sessionStorage = await readWebStorage('sessionStorage');
      this.readings = { ...this.readings, localStorage, sessionStorage };
    });
  }

  /** An urgent reading is made whatever it costs. Any other may be left to a later poll. */
  private readMarkup(isUrgent: boolean): Promise<void> {
    return this.markupJobs.run(async () => {
      if (!this.readsPage || this.stopped.signal.aborted) return;
      const isDue = isUrgent || this.markup === 'unread' || this.documentReads.available;
      this.markup = isDue ? 'fresh' : 'stale';
      if (!isDue) return;
      const page = await this.documentReads.spend(readMarkup);
      this.readings = { ...this.readings, page };
    });
  }

  private async readControls(): Promise<void> {
    if (window !== top) return;
    await endSlice();
    this.controls = await this.documentReads.spend(readSignInControlsInSlices);
  }

  private inDatabases(job: (databases: Databases) => Promise<void>): Promise<void> {
    return this.databaseJobs.run(async () => {
      if (!this.isLive) return;
      let indexedDB = emptyReading();
      const sparesFileSystem = !this.readsPage;
      try {
        this.databases ??= await loadDatabases(sparesFileSystem);
      } catch (error) {
        indexedDB = emptyReading([unreadable('indexedDB', error)]);
      }
      if (this.databases && this.isLive) {
        this.databases.options = { search: searchForTerms(this.searchTerms), sparesFileSystem };
        await job(this.databases);
      }
      this.readings = { ...this.readings, indexedDB, ...this.databases?.readings };
    });
  }

  private async publish(): Promise<void> {
    this.planPoll();
    await this.background.publish(
      () => ({
        readings: this.readings,
        answered: this.answered,
        metaPolicies: readMetaPolicies(),
        controls: this.controls,
      }),
      this.stopped.signal,
    );
  }
}
