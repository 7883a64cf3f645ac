import { withTimeout } from './pace';

/** Databases whose `open` still waits behind the page's upgrade. A second one would only queue up too. */
const awaited = new Set<string>();

export function settled<T>(request: IDBRequest<T>): Promise<IDBRequest<T>> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request);
    request.onerror = (event) => {
      // Else Firefox reports the failure to the page's `onerror`.
      event.preventDefault();
      reject(request.error);
    };
  });
}

async function openExisting(name: string): Promise<IDBDatabase> {
  if (awaited.has(name)) throw new DOMException('', 'TimeoutError');
  const request = indexedDB.open(name);
  let missing = false;
  request.onupgradeneeded = () => {
    // Opening creates a database that the page has just deleted, unless the upgrade is aborted.
    missing = true;
    request.transaction?.abort();
  };
  awaited.add(name);
  const opened = settled(request).finally(() => awaited.delete(name));
  try {
    return (await withTimeout(opened)).result;
  } catch (error) {
    opened.then(
      ({ result }) => result.close(),
      () => undefined,
    );
    throw missing ? new DOMException('', 'NotFoundError') : error;
  }
}

/** A connection that gives way to the page's upgrade or delete at once, and reopens when next used. */
export class Connection {
  private database: IDBDatabase | null = null;

  constructor(readonly name: string) {}

  async storeNames(): Promise<string[]> {
    return Array.from((await this.open()).objectStoreNames);
  }

  /** Runs one short transaction. Rejects with a `NotFoundError` when the store or the database is gone. */
  async read<T>(storeName: string, ask: (store: IDBObjectStore) => Promise<T>): Promise<T> {
    const transaction = (await this.open()).transaction(storeName);
    try {
      return await withTimeout(ask(transaction.objectStore(storeName)));
    } catch (error) {
      abandon(transaction);
      throw error;
    }
  }

  close(): void {
    this.database?.close();
    this.database = null;
  }

  private async open(): Promise<IDBDatabase> {
    this.database ??= await openExisting(this.name);
    this.database.onversionchange = () => this.close();
    return this.database;
  }
}

/** A transaction that waits behind the page's would in turn hold up the page's next one. */
function abandon(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}
