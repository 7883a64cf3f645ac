// All that one watcher knows. Only `history` and `sites` may be stored: the rest holds values, and can be lost.
import type { Entry } from '../detect/entries';
import type { KnownToken } from '../detect/known-tokens';
import type { EntryRead, HttpRequest } from '../model/event';
import { siteOf, siteOfHost } from '../model/site';
import type { Token, TokenSecret } from '../model/token';
import { type History, type PageHistory, pageOf, type Send, type Track } from './history';
import { ReadingSchedule } from './schedule';
import { type SiteHistories, type SiteHistory, siteHistoryOf } from './site-history';

export interface WatchState {
  history: History;
  sites: SiteHistories;
  schedule: ReadingSchedule;
  /** By fingerprint. */
  secrets: Map<string, TokenSecret>;
  /** Typed passwords and client secrets, and when to forget each. */
  passwords: Map<string, { forgetAt: number; isTyped: boolean }>;
  /** The last storage read in the current document, with the page's own texts. */
  held: { entries: Entry[]; tokens: Token[] } | null;
  /** Reads of entries that were not yet known to hold a token. */
  reads: (EntryRead & { at: number })[];
  /** Texts that left the page or reached its scripts a moment ago. A token in one may not be known yet. */
  recent: RecentText[];
  /** Unanswered requests, by id. */
  open: Map<string, { at: number; request: HttpRequest }>;
  /** By the URL that a response redirected to. */
  redirects: Map<string, RedirectChain>;
  /** Whether the header of each recent document restricts scripts, by URL. */
  policies: Map<string, boolean>;
  documentUrl: string;
}

export interface RecentText {
  at: number;
  page: PageHistory;
  text: string;
  url: URL;
  via: Send['via'] | 'response';
}

export interface RedirectChain {
  firstUrl: URL;
  crossedSites: boolean;
  /** The sign-in request that it answers. */
  attemptId: string | null;
}

/** The page that an event belongs to, and its site. */
export interface Scope {
  state: WatchState;
  page: PageHistory;
  site: SiteHistory;
  at: number;
}

/** One request of that page. */
export interface Traffic extends Scope {
  request: HttpRequest;
  url: URL;
  /** It has been told before, and must not be counted twice. */
  isRetold?: boolean;
}

export function createState(history: History, sites: SiteHistories): WatchState {
  return {
    history,
    sites,
    schedule: new ReadingSchedule(),
    secrets: new Map(),
    passwords: new Map(),
    held: null,
    reads: [],
    recent: [],
    open: new Map(),
    redirects: new Map(),
    policies: new Map(),
    documentUrl: '',
  };
}

export function scopeOf(state: WatchState, url: string, at: number): Scope {
  return { state, at, page: pageOf(state.history, url), site: siteHistoryOf(state.sites, url) };
}

export const isOwnSite = ({ page, url }: Pick<Traffic, 'page' | 'url'>): boolean =>
  siteOfHost(url.hostname) === siteOf(page.origin);

/** A full map loses its oldest. */
export function setBounded<Value>(map: Map<string, Value>, key: string, value: Value, limit: number): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > limit) map.delete(map.keys().next().value ?? '');
}

/** A JWT is left out, as it shows itself. */
export function knownTokensOf(tracks: Track[], { secrets }: WatchState): KnownToken[] {
  return tracks
    .filter(({ token }) => token.format !== 'jwt')
    .map(({ token: { fingerprint, length } }) => ({
      fingerprint,
      length,
      value: secrets.get(fingerprint)?.value,
    }));
}

/** Drops the values of what has left the history. */
export function forgetUntracked({ history, secrets }: WatchState): void {
  const tracked = new Set(
    history.pages.flatMap(({ tracks }) => tracks.map(({ token }) => token.fingerprint)),
  );
  for (const fingerprint of secrets.keys()) if (!tracked.has(fingerprint)) secrets.delete(fingerprint);
}
