import * as v from 'valibot';
import { encode } from '../../utils/collect/encode';
import { isObject, type JsonObject } from '../../utils/model/json';
import { cookieMatchesHost, isLoopback } from '../../utils/model/site';
import type { Database, Gap, Snapshot, StoredRecord } from '../../utils/model/snapshot';
import { reviveRecord, type SavedRecord } from './playwright-value';
import { hasText, keep, parseSnapshot } from './snapshot';
import { originSchema, savedEntrySchema, savedStoreSchema } from './storage-state';

type SavedStore = v.InferOutput<typeof savedStoreSchema>;

const NOT_CAPTURED: Gap[] = [
  { area: 'sessionStorage', cause: 'not-captured', reason: 'A storage state does not hold sessionStorage.' },
  { area: 'cacheStorage', cause: 'not-captured', reason: 'A storage state does not hold Cache Storage.' },
];
const NO_DATABASES: Gap = {
  area: 'indexedDB',
  cause: 'not-captured',
  reason:
    'The storage state lists no IndexedDB for this origin. Playwright saves it with { indexedDB: true }.',
};

export interface SavedPages {
  origins: Snapshot[];
  /** The hosts of cookies that none of the origins is sent. A site with only a session cookie is among them. */
  cookieHosts: Snapshot[];
}

/** A state does not say which of its origins is the app, so each becomes a page. A malformed part becomes a gap. */
export async function snapshotsOf(state: JsonObject, capturedAt: number): Promise<SavedPages> {
  const gaps = [...NOT_CAPTURED];
  const cookies = keep<{ domain: string }>(state.cookies, hasText('domain'), gaps, 'cookie');
  const isOrigin = (saved: unknown): boolean => isObject(saved) && v.is(originSchema, saved.origin);
  const origins = keep<JsonObject & { origin: string }>(
    state.origins,
    isOrigin,
    gaps,
    'localStorage',
    'origins',
  );

  const toSnapshot = async (saved: JsonObject & { origin: string }): Promise<Snapshot> => {
    const ownGaps = saved.indexedDB ? [...gaps] : [...gaps, NO_DATABASES];
    const isEntry = (entry: unknown): boolean => v.is(savedEntrySchema, entry);
    const entries = keep<{ name: string; value: string }>(
      saved.localStorage,
      isEntry,
      ownGaps,
      'localStorage',
    );
    const localStorage = Object.fromEntries(entries.map(({ name, value }) => [name, value]));
    const indexedDB = await toDatabases(saved.indexedDB, ownGaps);
    const { href: url, hostname } = new URL(saved.origin);
    const jar = cookies
      .filter(({ domain }) => cookieMatchesHost(domain, hostname))
      .map((cookie) => ({ ...cookie, partitioned: 'partitionKey' in cookie }));
    return parseSnapshot({ url, localStorage, indexedDB, cookies: jar, gaps: ownGaps }, capturedAt);
  };
  const hosts = unreachedHosts(
    cookies.map(({ domain }) => domain),
    origins.map(({ origin }) => new URL(origin).hostname),
  );
  const hostOrigins = hosts.map((host) => `${isLoopback(`http://${host}`) ? 'http' : 'https'}://${host}`);
  return {
    origins: await Promise.all(origins.map(toSnapshot)),
    cookieHosts: await Promise.all(hostOrigins.map((origin) => toSnapshot({ origin }))),
  };
}

function unreachedHosts(domains: string[], knownHosts: string[]): string[] {
  const hosts = [...knownHosts];
  // Host-only cookies come first, since their host is also sent its parent's.
  for (const domain of domains.toSorted((a, b) => Number(a.startsWith('.')) - Number(b.startsWith('.')))) {
    if (!hosts.some((host) => cookieMatchesHost(domain, host))) hosts.push(domain.replace(/^\./, ''));
  }
  return hosts.slice(knownHosts.length);
}

async function toDatabases(saved: unknown, gaps: Gap[]): Promise<Database[]> {
  const databases: Database[] = [];
  for (const { name, stores } of keep<{ name: string; stores: unknown }>(
    saved,
    hasText('name'),
    gaps,
    'indexedDB',
  )) {
    const database: Database = { name, stores: [] };
    for (const store of keep<SavedStore>(stores, hasText('name'), gaps, 'indexedDB', name)) {
      database.stores.push({
        name: store.name,
        records: await toRecords(store, `${name}/${store.name}`, gaps),
      });
    }
    databases.push(database);
  }
  return databases;
}

async function toRecords(store: SavedStore, key: string, gaps: Gap[]): Promise<StoredRecord[]> {
  const records: StoredRecord[] = [];
  for (const [index, saved] of keep<SavedRecord>(store.records, isObject, gaps, 'indexedDB', key).entries()) {
    try {
      const live = reviveRecord(saved);
      const record = { key: live.key ?? inlineKey(live.value, store), value: live.value };
      if (!('valueEncoded' in saved || 'keyEncoded' in saved)) {
        records.push(record);
        continue;
      }
      const { json, loss } = await encode(record);
      records.push(JSON.parse(json));
      if (loss) gaps.push({ area: 'indexedDB', key, ...loss });
    } catch {
      gaps.push({
        area: 'indexedDB',
        key,
        cause: 'unreadable',
        reason: `Record ${index + 1} could not be decoded.`,
      });
    }
  }
  return records;
}

/** A store with a key path keeps each key inside its value. */
function inlineKey(value: unknown, { keyPath = '', keyPathArray }: SavedStore): unknown {
  const follow = (path: string): unknown =>
    path.split('.').reduce((inner, step) => Object(inner)[step], value);
  return keyPathArray?.map(follow) ?? follow(keyPath) ?? null;
}
