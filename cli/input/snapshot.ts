import * as v from 'valibot';
import { gapSchema } from '../../utils/config/report-schema';
import { isObject, type JsonObject } from '../../utils/model/json';
import { parseUrl } from '../../utils/model/site';
import type {
  CacheDump,
  Cookie,
  Database,
  FrameSnapshot,
  Gap,
  PageValue,
  Snapshot,
  StoredFile,
} from '../../utils/model/snapshot';
import type { Area } from '../../utils/model/vocabulary';
import { parseCookie } from './cookies';
import { toWebUrl } from './urls';

// Seconds will not reach this until the year 5138, and milliseconds passed it in 1973.
const LATEST_TIME = 1e11;

const cacheEntrySchema = v.object({
  url: v.string(),
  requestHeaders: v.optional(v.record(v.string(), v.string())),
  body: v.optional(v.string()),
});

const controlsSchema = v.object({
  passwordFields: v.array(v.string()),
  hasSignIn: v.boolean(),
  hasSignOut: v.boolean(),
});

/**
 * Checks a snapshot's shape without reading or copying its values. A malformed part becomes a gap.
 * Throws when the input is no snapshot at all.
 */
export function parseSnapshot(input: unknown, defaultTime: number): Snapshot {
  if (!isObject(input) || typeof input.url !== 'string') {
    throw new Error(
      'not a snapshot, which has a "url", nor a storage state, which has "cookies" and "origins"',
    );
  }
  const capturedAt = input.capturedAt ?? defaultTime;
  if (typeof capturedAt !== 'number' || !(capturedAt >= 0 && capturedAt < LATEST_TIME)) {
    throw new Error('"capturedAt" must be a number of Unix seconds, such as 1800000000');
  }
  const page = parseFrame(input, parseUrl(input.url)?.host ? input.url : toWebUrl(input.url));
  const cookies = keep<Cookie>(input.cookies, hasText('name'), page.gaps, 'cookie').flatMap((cookie) =>
    parseCookie(cookie, page.gaps),
  );
  const frames = keep<FrameSnapshot & JsonObject>(
    input.frames,
    hasText('url'),
    page.gaps,
    'localStorage',
    'frames',
  );
  return {
    ...page,
    capturedAt,
    cookies,
    frames: frames.map((frame) => parseFrame(frame, frame.url)),
    ...(v.is(controlsSchema, input.controls) && { controls: input.controls }),
  };
}

function parseFrame(frame: JsonObject, url: string): FrameSnapshot & { gaps: Gap[] } {
  const gaps: Gap[] = [];
  gaps.push(...keep<Gap>(frame.gaps, (gap) => v.is(gapSchema, gap), gaps, 'localStorage', 'gaps'));
  return {
    url,
    localStorage: parseWebStorage(frame.localStorage ?? {}, gaps, 'localStorage'),
    sessionStorage: parseWebStorage(frame.sessionStorage ?? {}, gaps, 'sessionStorage'),
    indexedDB: parseDatabases(frame.indexedDB, gaps),
    cacheStorage: keep<CacheDump>(frame.cacheStorage, hasText('name'), gaps, 'cacheStorage').map(
      ({ name, entries }) => ({
        name,
        entries: keep(entries, (entry) => v.is(cacheEntrySchema, entry), gaps, 'cacheStorage', name),
      }),
    ),
    // Absent means that they were not read, which is not the same as empty.
    ...(frame.page !== undefined && { page: keep<PageValue>(frame.page, hasText('key'), gaps, 'page') }),
    ...(frame.opfs !== undefined && { opfs: keep<StoredFile>(frame.opfs, hasText('path'), gaps, 'opfs') }),
    gaps,
  };
}

function parseWebStorage(entries: unknown, gaps: Gap[], area: Area): Record<string, string> {
  if (!isObject(entries)) {
    gaps.push(malformed(area, undefined, 'an object of keys and texts'));
    return {};
  }
  const wrongKeys = new Set<string>();
  for (const key in entries) if (typeof entries[key] !== 'string') wrongKeys.add(key);
  if (wrongKeys.size === 0) return entries as Record<string, string>;
  for (const key of wrongKeys) gaps.push(malformed(area, key, 'a text'));
  return Object.fromEntries(Object.entries(entries).filter(([key]) => !wrongKeys.has(key))) as Record<
    string,
    string
  >;
}

function parseDatabases(databases: unknown, gaps: Gap[]): Database[] {
  const isRecord = (record: unknown): boolean => isObject(record) && ('value' in record || 'key' in record);
  return keep<Database>(databases, hasText('name'), gaps, 'indexedDB').map(({ name, stores }) => ({
    name,
    stores: keep<Database['stores'][number]>(stores, hasText('name'), gaps, 'indexedDB', name).map(
      (store) => ({
        name: store.name,
        records: keep(store.records, isRecord, gaps, 'indexedDB', `${name}/${store.name}`),
      }),
    ),
  }));
}

export function hasText(field: string): (item: unknown) => boolean {
  return (item) => isObject(item) && typeof item[field] === 'string';
}

/** The well-formed items of a list, which is not copied when all of them are. */
export function keep<Item>(
  list: unknown,
  isWellFormed: (item: unknown) => boolean,
  gaps: Gap[],
  area: Area,
  key?: string,
): Item[] {
  if (list === undefined || list === null) return [];
  if (!Array.isArray(list)) {
    gaps.push(malformed(area, key, 'a list'));
    return [];
  }
  const first = list.findIndex((item) => !isWellFormed(item));
  if (first < 0) return list;
  const kept = list.filter(isWellFormed);
  const lost = list.length - kept.length;
  const reason = `Item ${first + 1} of the list is malformed${lost > 1 ? `, and so are ${lost - 1} more` : ''}.`;
  gaps.push({ area, key, cause: 'unreadable', reason });
  return kept;
}

function malformed(area: Area, key: string | undefined, expected: string): Gap {
  return { area, key, cause: 'unreadable', reason: `It is not ${expected}.` };
}
