import type { Typing } from '../detect/evidence/classify';
import type { KnownSlot } from '../detect/known-tokens';
import type { LogoutCheck, Rotation, TimelineEvent } from '../model/report';
import { originOf } from '../model/site';
import type { Token } from '../model/token';

/** What was seen in one tab. It is bounded JSON, with fingerprints and never values. */
export interface History {
  startedAt: number;
  /** Last visited last. */
  pages: PageHistory[];
}

export interface PageHistory {
  origin: string;
  /** It was asked to sign someone in for another origin. */
  isProvider: boolean;
  tracks: Track[];
  slots: KnownSlot[];
  /** The hosts that answered a sign-in or a refresh. */
  issuerHosts: string[];
  /** Whether each source of policy restricts scripts. Absent until it is seen. */
  restrictsScripts: { header?: boolean; meta?: boolean };
  /** A successful refresh whose answer could not be read. Storage may show what it was. */
  refresh: { token: string; at: number } | null;
  /** The tokens known when a request that looks like a sign-out was made. */
  leaving: { at: number; known: string[] } | null;
  revocationSeen: boolean;
  logout: Logout | null;
}

export interface Logout extends Omit<LogoutCheck, 'revocationSeen'> {
  before: string[];
  /** Of earlier sign-outs. A clean one does not undo those. */
  earlierSurvivors: string[];
  /** A refresh had just succeeded, and the tokens that it gave had not been seen yet. */
  followsRefresh: boolean;
  /** The area and key of each entry that a survivor is in. */
  entries: string[];
  /** The app has had its chance to clean up. */
  finished: boolean;
  /** A new sign-in followed, so the result stands. */
  closed: boolean;
}

export interface Send {
  host: string;
  via: 'header' | 'other-header' | 'url' | 'body';
}

export interface Track {
  /** With every location that it has had. */
  token: Token;
  typing: Typing;
  stored: boolean;
  inMemory: boolean;
  inTraffic: boolean;
  /** It may be some service's public key. Finding it in storage settles that. */
  doubtful: boolean;
  lastHeldAt: number;
  rotation: Rotation;
  sends: Send[];
  /** The host whose answer it was seen in. */
  issuerHost?: string;
  /** When it last went to a refresh endpoint in a header. */
  presentedAt?: number;
  /** The URLs of the scripts that read its entry. */
  readers: string[];
  events: TimelineEvent[];
}

export const HISTORY_LIMITS = { pages: 5, tracks: 100, events: 30, list: 20 };

/** Adds an item that is not yet there, and says whether it did. A full list loses its oldest. */
export function addOnce<T>(list: T[], item: T, identify: (item: T) => unknown = JSON.stringify): boolean {
  const identity = identify(item);
  if (list.some((other) => identify(other) === identity)) return false;
  if (list.push(item) > HISTORY_LIMITS.list) list.shift();
  return true;
}

export function pageOf(history: History, url: string): PageHistory {
  const origin = originOf(url);
  const known = history.pages.find((page) => page.origin === origin);
  if (known) return known;
  if (history.pages.length >= HISTORY_LIMITS.pages)
    history.pages.splice(
      Math.max(
        0,
        history.pages.findIndex(({ tracks }) => tracks.length === 0),
      ),
      1,
    );
  const page: PageHistory = {
    origin,
    isProvider: false,
    tracks: [],
    slots: [],
    issuerHosts: [],
    restrictsScripts: {},
    refresh: null,
    leaving: null,
    revocationSeen: false,
    logout: null,
  };
  history.pages.push(page);
  return page;
}

export function visit(history: History, url: string): PageHistory {
  const page = pageOf(history, url);
  history.pages = [...history.pages.filter((other) => other !== page), page];
  return page;
}

/** The app that the user signs in to, although the tab may be at its provider. */
export function subjectOf({ pages }: History): PageHistory | undefined {
  const apps = pages.filter(({ isProvider }) => !isProvider);
  return (
    apps.findLast(({ logout }) => logout && !logout.closed) ??
    apps.findLast(({ tracks }) => tracks.some(({ doubtful }) => !doubtful)) ??
    apps.at(-1) ??
    pages.at(-1)
  );
}
