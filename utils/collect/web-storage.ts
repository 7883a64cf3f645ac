import { endSlice, sliceIsSpent, startSlice } from './pace';
import { emptyReading, unreadable, type Reading } from './reading';

const KEYS_PER_CLOCK_CHECK = 32;

/** Lists the keys in one go, since a write between slices reorders them. */
function keysOf(storage: Storage): string[] {
  // `Object.keys` would make Firefox fetch each value from its parent process, all in this task.
  const keys = Object.getOwnPropertyNames(storage);
  if (keys.length === storage.length) return keys;
  // The quick way leaves out a key that is named like a method, such as `getItem`.
  return Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? '');
}

export async function readWebStorage(area: 'localStorage' | 'sessionStorage'): Promise<Reading> {
  const reading = emptyReading();
  try {
    const storage = window[area];
    startSlice();
    for (const [index, key] of keysOf(storage).entries()) {
      if (index % KEYS_PER_CLOCK_CHECK === 0 && sliceIsSpent()) await endSlice();
      const value = storage.getItem(key);
      if (value !== null) reading.entries.set(key, value);
    }
  } catch (error) {
    reading.gaps.push(unreadable(area, error));
  }
  return reading;
}
