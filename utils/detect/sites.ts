import { originOf, parseUrl, siteOf, siteOfHost } from '../model/site';
import type { Cookie, Gap, Snapshot } from '../model/snapshot';
import { cookieEntries, type Entry, frameEntries } from './entries';

/** What the frames of one site hold. */
export interface SiteStorage {
  origin: string;
  entries: Entry[];
  gaps: Gap[];
}

/** Sorts a snapshot by site. A frame or cookie with no host of its own is the page's. */
export function splitBySite(snapshot: Snapshot): { own: SiteStorage; others: SiteStorage[] } {
  const pageSite = siteOf(snapshot.url);
  const own: SiteStorage = { origin: originOf(snapshot.url), entries: [], gaps: [] };
  const others = new Map<string, SiteStorage>();
  const storageOf = (site: string, origin: string): SiteStorage => {
    if (site === '' || site === pageSite) return own;
    const storage = others.get(site) ?? { origin, entries: [], gaps: [] };
    others.set(site, storage);
    return storage;
  };

  for (const frame of [snapshot, ...(snapshot.frames ?? [])]) {
    const origin = originOf(frame.url);
    const storage = storageOf(siteOf(frame.url), origin);
    storage.entries = storage.entries.concat(frameEntries(frame));
    storage.gaps = storage.gaps.concat((frame.gaps ?? []).map((gap) => ({ origin, ...gap })));
  }

  const jars = new Map<SiteStorage, Cookie[]>();
  const scheme = parseUrl(snapshot.url)?.protocol ?? 'https:';
  for (const cookie of snapshot.cookies ?? []) {
    const host = cookie.domain?.replace(/^\./, '') ?? '';
    const storage = storageOf(siteOfHost(host), `${scheme}//${host}`);
    const jar = jars.get(storage) ?? [];
    jar.push(cookie);
    jars.set(storage, jar);
  }
  for (const [storage, jar] of jars)
    storage.entries = storage.entries.concat(
      cookieEntries(jar, storage === own ? snapshot.url : storage.origin),
    );
  return { own, others: [...others.values()] };
}
