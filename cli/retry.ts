import { setTimeout as sleep } from 'node:timers/promises';

const ATTEMPTS = 5;
const FIRST_RETRY_MS = 10;

/** For work that a navigation can cut short. It gives up at once when what it works on is gone. */
export async function withRetries<Result>(
  work: () => Promise<Result>,
  isGone: () => boolean,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === ATTEMPTS || isGone()) throw error;
      await sleep(FIRST_RETRY_MS * 4 ** (attempt - 1));
    }
  }
}
