import type { CacheDump, Database, FrameSnapshot, StoredRecord } from '../model/snapshot';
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

/** Turns flat readings into the shape that the engine takes. */
export function assembleFrame(url: string, readings: Readings): FrameSnapshot {
  return {
    url,
    localStorage: Object.fromEntries(readings.localStorage.entries),
    sessionStorage: Object.fromEntries(readings.sessionStorage.entries),
    indexedDB: databasesOf(readings.indexedDB),
    cacheStorage: cachesOf(readings.cacheStorage),
    gaps: FRAME_AREAS.flatMap((area) => readings[area].gaps),
  };
}
