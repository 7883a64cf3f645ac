import type { Gap } from '../model/snapshot';

export const FRAME_AREAS = [
  'localStorage',
  'sessionStorage',
  'indexedDB',
  'cacheStorage',
  'opfs',
  'page',
] as const;
export type FrameArea = (typeof FRAME_AREAS)[number];

/**
 * What one area holds, as flat text, so that two readings are cheap to compare and to send.
 * - Web Storage: the key, and its value.
 * - IndexedDB: the JSON of `[database, store, key]`, and the JSON of the value.
 * - Cache Storage: the JSON of `[cache, url, headers]`, and the JSON of the entry.
 * - The file system: the path, and the JSON of the contents.
 * - The page's markup: the JSON of `[key, repeat]`, and the JSON of the value.
 */
export interface Reading {
  entries: Map<string, string>;
  gaps: Gap[];
}

export type Readings = Record<FrameArea, Reading>;

export function emptyReading(gaps: Gap[] = []): Reading {
  return { entries: new Map(), gaps };
}

export function emptyReadings(): Readings {
  return Object.fromEntries(FRAME_AREAS.map((area) => [area, emptyReading()])) as Readings;
}

export function mergeReadings(readings: Reading[]): Reading {
  return {
    entries: new Map(readings.flatMap(({ entries }) => [...entries])),
    gaps: readings.flatMap(({ gaps }) => gaps),
  };
}

export function errorName(error: unknown): string {
  return (error as Error | null)?.name ?? 'Error';
}

/** Names the error and leaves its message out, since that may quote a stored value. */
export function unreadable(area: FrameArea, error: unknown, key?: string): Gap {
  const reason =
    errorName(error) === 'TimeoutError'
      ? 'It did not answer in time. The page may hold it in an upgrade or a long transaction.'
      : `The browser refused to read it (${errorName(error)}).`;
  return { area, key, cause: 'unreadable', reason };
}
