import type { Gap } from '../model/snapshot';
import { Connection } from './connection';
import { BUDGET } from './limits';
import { ObjectStoreReader } from './object-store';
import { withTimeout } from './pace';
import { emptyReading, errorName, mergeReadings, unreadable, type Reading } from './reading';
import type { Scan } from './scan';

interface OpenStore {
  id: string;
  connection: Connection;
  /** `database/store`, for a gap. */
  path: string;
  reader: ObjectStoreReader;
}

/** Reads every store of every database, small ones first. It holds no connection between scans. */
export class IndexedDbReader {
  private readers = new Map<string, ObjectStoreReader>();
  private connections: Connection[] = [];
  private gaps: Gap[] = [];
  private isListCurrent = false;

  get hasLargeStore(): boolean {
    return [...this.readers.values()].some(({ isLarge }) => isLarge);
  }

  get hasStaleStore(): boolean {
    return [...this.readers.values()].some(({ isLarge, isStale }) => isLarge && isStale);
  }

  /** Lets the budget leave its gaps again, when a token may have gone where only a complete scan looks. */
  forgetCompleteScan(): void {
    for (const reader of this.readers.values()) reader.isCovered = false;
  }

  /** Scans must not overlap. */
  async read(scan: Scan): Promise<Reading> {
    this.gaps = [];
    const earlier = this.readers;
    this.readers = new Map();
    if (!scan.noneAdded || !this.isListCurrent) await this.list();
    const stores = (await Promise.all(this.connections.map((each) => this.openStores(each, earlier)))).flat();
    const deadline = performance.now() + BUDGET.frameMs;
    const readings: Reading[] = [];
    const isSmall = ({ reader }: OpenStore): number => Number(reader.hasFewRecords && !reader.isLarge);
    for (const { id, connection, path, reader } of stores.sort((a, b) => isSmall(b) - isSmall(a))) {
      await this.attempt(path, async () => {
        await reader.read(connection, scan, deadline);
        this.readers.set(id, reader);
      });
      // After a failure, this is the part that came before it.
      readings.push(reader.reading);
    }
    this.close();
    return mergeReadings([...readings, emptyReading(this.gaps)]);
  }

  close(): void {
    for (const connection of this.connections) connection.close();
  }

  private async list(): Promise<void> {
    const databases = await this.attempt(undefined, () => withTimeout(indexedDB.databases()));
    this.connections = Array.from(databases ?? [], ({ name = '' }) => new Connection(name));
    this.isListCurrent = databases !== null;
  }

  private async openStores(
    connection: Connection,
    earlier: Map<string, ObjectStoreReader>,
  ): Promise<OpenStore[]> {
    const names = await this.attempt(connection.name, () => connection.storeNames());
    const stores = (names ?? []).map((name) => {
      const id = JSON.stringify([connection.name, name]);
      const path = `${connection.name}/${name}`;
      const reader = earlier.get(id) ?? new ObjectStoreReader(connection.name, name);
      return this.attempt(path, async () => {
        await reader.probe(connection);
        return { id, connection, path, reader };
      });
    });
    return (await Promise.all(stores)).filter((store) => store !== null);
  }

  /** A failure becomes a gap, unless the page has deleted the thing in the meantime. */
  private async attempt<T>(key: string | undefined, work: () => Promise<T>): Promise<T | null> {
    try {
      return await work();
    } catch (error) {
      // Another of the same size may have taken its place.
      this.isListCurrent = false;
      if (errorName(error) !== 'NotFoundError') this.gaps.push(unreadable('indexedDB', error, key));
      return null;
    }
  }
}
