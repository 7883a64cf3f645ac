import type { CacheDump, Database, FrameSnapshot, PageValue, StoredRecord } from '../model/snapshot';
import { FRAME_AREAS, type Reading, type Readings } from './reading';

function groupBy<T>(pairs: [string, T][]): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const [name, item] of pairs) {
    const group = groups.get(name) ?? [];
    group.push(item);
    groups.set(name, group);
  }
  return [...groups];
}

function databasesOf({ entries }: Reading): Database[] {
  const records = [...entries].map(([id, json]): [string, [string, StoredRecord]] => {
    const [database, store, key] = JSON.parse(id) as [string, string, unknown];
    return [database, [store, { key, value: JSON.parse(json) }]];
  });
  return groupBy(records).map(([name, ofDatabase]) => ({
    name,
    stores: groupBy(ofDatabase).map(([name, records]) => ({ name, records })),
  }));
}

function cachesOf({ entries }: Reading): CacheDump[] {
  const pairs = [...entries].map(([id, json]): [string, CacheDump['entries'][number]] => [
    (JSON.parse(id) as [string])[0],
    JSON.parse(json),
  ]);
  return groupBy(pairs).map(([name, entries]) => ({ name, entries }));
}

export function pageValuesOf({ entries }: Reading): PageValue[] {
  return [...entries].map(([id, json]) => ({
    key: (JSON.parse(id) as [string])[0],
    value: JSON.parse(json),
  }));
}

/** Turns flat readings of storage into the shape that the engine takes. */
export function assembleFrame(url: string, readings: Omit<Readings, 'page'>): FrameSnapshot {
  return {
    url,
    localStorage: Object.fromEntries(readings.localStorage.entries),
    sessionStorage: Object.fromEntries(readings.sessionStorage.entries),
    indexedDB: databasesOf(readings.indexedDB),
    cacheStorage: cachesOf(readings.cacheStorage),
    opfs: [...readings.opfs.entries].map(([path, json]) => ({ path, value: JSON.parse(json) })),
    gaps: FRAME_AREAS.flatMap((area) => (area === 'page' ? [] : readings[area].gaps)),
  };
}
