import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 45_000;
const INTERVAL_MS = 100;

type Falsy = false | '' | 0 | null | undefined;

/** Polls for a truthy value. An error counts as "not yet", since documents come and go under the check. */
export async function until<T>(what: string, check: () => T | Falsy | Promise<T | Falsy>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  let cause: unknown;
  while (Date.now() < deadline) {
    try {
      const value = await check();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await sleep(INTERVAL_MS);
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}
