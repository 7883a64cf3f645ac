import { CacheStorageReader } from '../../collect/cache-storage';
import { FileSystemReader } from '../../collect/file-system';
import { IndexedDbReader } from '../../collect/indexed-db';
import { CpuBudget } from '../../collect/pace';
import { emptyReading } from '../../collect/reading';
import type { Scan } from '../../collect/scan';
import type { Effort } from '../frame-protocol';
import { UsageGauge } from './usage-gauge';

/** Keeps the readings of IndexedDB, Cache Storage and the file system fresh at a small cost. Calls must not overlap. */
export class Databases {
  readings = { indexedDB: emptyReading(), cacheStorage: emptyReading(), opfs: emptyReading() };
  options: Pick<Scan, 'search' | 'sparesFileSystem'> = {};
  private readonly indexedDb = new IndexedDbReader();
  private readonly caches = new CacheStorageReader();
  private readonly files = new FileSystemReader();
  private readonly polls = new CpuBudget(0.004, 15_000);
  private readonly largeRereads = new CpuBudget(0.002, 120_000);
  private readonly gauge = new UsageGauge();
  private largeMayHaveChanged = false;

  async poll(): Promise<void> {
    if (!this.polls.available) return;
    const hasMoved = await this.readGauge();
    const wasHeld = this.readings.indexedDB.gaps.some(({ cause }) => cause === 'unreadable');
    if (hasMoved || wasHeld || !this.gauge.showsEveryWrite) {
      await this.polls.spend(() => this.read({ depth: 'light', noneAdded: this.gauge.isStill && !wasHeld }));
    }
    await this.rereadLargeIfChanged();
  }

  async scan(effort: Effort): Promise<void> {
    await this.readGauge();
    if (effort === 'quick') {
      await this.read({ depth: 'light' });
      return this.rereadLargeIfChanged();
    }
    if (effort === 'new-token') {
      this.indexedDb.forgetCompleteScan();
      this.caches.forgetCompleteScan();
      this.files.forgetCompleteScan();
    }
    this.largeMayHaveChanged = false;
    await this.read({ depth: 'budgeted' });
  }

  /** For a sign that the page may have written something, which the next look then acts on. */
  suspect(): void {
    this.largeMayHaveChanged ||= this.hasLarge;
  }

  async read(asked: Scan): Promise<void> {
    const scan = { ...asked, ...this.options };
    const indexedDB = await this.indexedDb.read(scan);
    const cacheStorage = await this.caches.read(scan);
    this.readings = { indexedDB, cacheStorage, opfs: await this.files.read(scan) };
  }

  close(): void {
    this.indexedDb.close();
  }

  private get hasLarge(): boolean {
    return this.indexedDb.hasLargeStore || this.caches.hasLargeCache;
  }

  /** Comes before a reading, so that a write in between shows the next time. */
  private async readGauge(): Promise<boolean> {
    const hasMoved = await this.gauge.hasMoved();
    if (hasMoved) this.suspect();
    return hasMoved;
  }

  /** Nothing reports a write, but it tends to move a store's first or last keys, or the bytes in use. */
  private async rereadLargeIfChanged(): Promise<void> {
    if (!this.hasLarge) return;
    this.largeMayHaveChanged ||= this.indexedDb.hasStaleStore;
    if (!this.largeMayHaveChanged || !this.largeRereads.available) return;
    this.largeMayHaveChanged = false;
    await this.largeRereads.spend(() => this.read({ depth: 'budgeted' }));
  }
}
