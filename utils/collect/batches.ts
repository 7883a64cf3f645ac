import { settled, type Connection } from './connection';
import { startSlice } from './pace';
import { unwrapped } from './realm';

const FIRST_BATCH = 4;
const LARGEST_BATCH = 2000;
const GROWTH = 4;
/** For unpacking a batch and looking at it. Only the unpacking cannot be sliced. */
const BATCH_MS = 16;

export interface Batch {
  keys: IDBValidKey[];
  values: unknown[];
}

/**
 * Walks a store in key order, with one short transaction for each batch so that the page's writes get in between.
 * The browser unpacks a batch in one task, so its size follows the time that the last one took.
 */
export async function* batchesOf(
  connection: Connection,
  storeName: string,
  from: IDBValidKey | null,
): AsyncGenerator<Batch> {
  let size = FIRST_BATCH;
  const ask = (range: IDBKeyRange | null): Promise<[IDBRequest<IDBValidKey[]>, IDBRequest, number]> => {
    const count = size;
    const answer = connection.read(storeName, (store) =>
      Promise.all([settled(store.getAllKeys(range, count)), settled(store.getAll(range, count)), count]),
    );
    // The caller may stop before it needs this batch.
    answer.catch(() => undefined);
    return answer;
  };

  let next = ask(from === null ? null : IDBKeyRange.lowerBound(from));
  for (;;) {
    const [keyRequest, valueRequest, count] = await next;
    startSlice();
    const start = performance.now();
    const keys = unwrapped(keyRequest.result);
    const last = keys[count - 1];
    // The browser fetches the next batch while this one is looked at.
    if (last !== undefined) next = ask(IDBKeyRange.lowerBound(last, true));
    yield { keys, values: unwrapped(valueRequest.result) };
    if (last === undefined) return;
    const fitting = (count * BATCH_MS) / (performance.now() - start);
    size = Math.ceil(Math.min(fitting, size * GROWTH, LARGEST_BATCH));
  }
}
