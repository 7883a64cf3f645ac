import type { Page } from 'puppeteer-core';
import { toExpression } from '../../../scripts/driver/view';

/** Runs in the page. `value` is the source of an expression, so that it can make what JSON lacks. */
export async function putRecord(
  page: Page,
  database: string,
  key: string | number,
  value: string,
): Promise<void> {
  await page.evaluate(`(async () => {
    const value = ${value};
    const request = indexedDB.open('${database}');
    request.onupgradeneeded = () => request.result.createObjectStore('items');
    await new Promise((resolve) => (request.onsuccess = resolve));
    const transaction = request.result.transaction('items', 'readwrite');
    transaction.objectStore('items').put(value, ${JSON.stringify(key)});
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    request.result.close();
  })()`);
}

async function fillInPage(database: string, from: number, to: number): Promise<void> {
  const request = indexedDB.open(database);
  request.onupgradeneeded = () => request.result.createObjectStore('items');
  await new Promise((resolve) => (request.onsuccess = resolve));
  const transaction = request.result.transaction('items', 'readwrite', { durability: 'relaxed' });
  const store = transaction.objectStore('items');
  const hex = (): string => crypto.randomUUID().replaceAll('-', '');
  for (let id = from; id < to; id++) {
    const note = { id: crypto.randomUUID(), title: `Notes on chapter ${id}`, hash: hex() + hex() };
    store.put({ ...note, done: id % 3 === 0, tags: ['draft', 'work'], updated: 1.7e12 + id }, id);
  }
  await new Promise((resolve) => (transaction.oncomplete = resolve));
  request.result.close();
}

/** Fills the store `items` with app data that holds no token, under the keys from 0. */
export async function fillDatabase(page: Page, database: string, records: number): Promise<void> {
  for (let from = 0; from < records; from += 10_000) {
    await page.evaluate(toExpression(fillInPage, [database, from, Math.min(from + 10_000, records)]));
  }
}

/** Keeps the store busy with a write transaction, so that a scan stays in it until the returned function is called. */
export async function holdStore(page: Page, database: string): Promise<() => Promise<unknown>> {
  await page.evaluate((database) => {
    const request = indexedDB.open(database);
    return new Promise<void>((resolve) => {
      request.onsuccess = () => {
        const store = request.result.transaction('items', 'readwrite').objectStore('items');
        const keepAlive = (): void => {
          resolve();
          if ((window as any).isHeld) store.get(-1).onsuccess = keepAlive;
          else request.result.close();
        };
        (window as any).isHeld = true;
        store.get(-1).onsuccess = keepAlive;
      };
    });
  }, database);
  return () => page.evaluate('window.isHeld = false');
}
