// What was seen in one tab. It is bounded JSON with fingerprints, never values, so it may be stored.
import type { Typing } from '../detect/evidence/classify';
import type { LogoutCheck, Rotation, TimelineEvent } from '../model/report';
import { originOf } from '../model/site';
import type { SignInControls } from '../model/snapshot';
import type { Token } from '../model/token';

export interface History {
  startedAt: number;
  /** Last visited last. */
  pages: PageHistory[];
  /** For a history that is never stored. */
  keepsAllPages?: boolean;
}

export interface PageHistory {
  origin: string;
  /** It was asked to sign someone in for another origin. */
  isProvider: boolean;
  /** When its last document loaded. Null when the watch began after that. */
  loadedAt: number | null;
  tracks: Track[];
  /** The hosts of its own site that it has called. */
  calledHosts: string[];
  /** Whether each source of policy restricts scripts. Absent until it is seen. */
  restrictsScripts: { header?: boolean; meta?: boolean };
  /** As last read. */
  controls: SignInControls | null;
  /** When it last showed a user as signed in. */
  showedSignedInAt: number | null;
  /** A response to one of its scripts could not be read, and may have held a token. */
  hasUnreadResponse: boolean;
  /** A successful refresh whose answer could not be read. Storage may show what it was. */
  refresh: { token: string; at: number } | null;
  signOutRequest: SignOutRequest | null;
  /** The last time that a token left storage before it had expired. */
  removedAt: number | null;
  /** The last reading found a stored password or the like. */
  holdsSecret?: boolean;
  revocationSeen: boolean;
  logout: Logout | null;
  /** The provider signed the user in again by itself, after a sign-out. */
  silentSignIn: boolean;
  /** More was seen than the history holds, so the report cannot be complete. */
  hasOverflowed: boolean;
}

/** The first of the requests that look like a sign-out. */
export interface SignOutRequest {
  at: number;
  /** The tokens known by then. */
  known: string[];
  /** It told the provider, or the backend that issued the tokens, whose session to end. */
  reachedIssuer: boolean;
  /** It revoked one of the page's own tokens. */
  revokedOwnToken?: boolean;
}

export interface Logout extends Omit<LogoutCheck, 'revocationSeen'> {
  before: string[];
  /** Of earlier sign-outs. A clean one does not undo those. By fingerprint, what the app showed then. */
  earlierSurvivors: Record<string, Logout['appShows']>;
  /** Those of `before` that were still sent afterwards. */
  sentAfter: string[];
  /** A refresh had just succeeded, and the tokens that it gave had not been seen yet. */
  followsRefresh: boolean;
  /** The area and key of each entry that a survivor is in. */
  entries: string[];
  /** When the app had had its chance to clean up. */
  finishedAt: number | null;
  /** What the app showed once it was loaded again. */
  appShows: 'signed-in' | 'sign-in-form' | 'unknown';
  reachedIssuer: boolean;
  /** A new sign-in followed, so the result stands. */
  closed: boolean;
}

export interface Send {
  host: string;
  via: 'header' | 'other-header' | 'url' | 'body' | 'message';
}

export interface Track {
  /** With every location that it has had. */
  token: Token;
  typing: Typing;
  /** The last reading found it. */
  stored: boolean;
  inMemory: boolean;
  inTraffic: boolean;
  /** It may be a service's public key, or an id. Finding it in storage settles that. */
  doubtful: boolean;
  firstSeenAt: number;
  lastHeldAt: number;
  rotation: Rotation;
  sends: Send[];
  timesSent: number;
  lastSentAt?: number;
  /** When it was last sent other than for a refresh, as at a sign-out. */
  lastHandedOverAt?: number;
  /** How the sign-in gave it. `inferred`: its answer could not be read, and the value turned up right after. */
  givenBy?: 'cookie' | 'body' | 'inferred';
  /** A script was given it in a response. */
  inResponse?: boolean;
  /** The origins whose scripts sent it or were given it. Only they may learn a piece of it, to search by. */
  usedBy: string[];
  /** The host whose answer it was seen in. */
  issuerHost?: string;
  /** When it last went to a refresh endpoint in a header. */
  presentedAt?: number;
  /** The URLs of the scripts that read its entry. */
  readers: string[];
  events: TimelineEvent[];
}

/** Past `tracks`, only a track that repeats another's facts is dropped, until `distinctTracks`. */
export const HISTORY_LIMITS = { pages: 5, tracks: 100, distinctTracks: 300, events: 30, list: 20, facts: 50 };

/** Adds an item that is not yet there, and says whether it did. A full list loses its oldest. */
export function addOnce<T>(list: T[], item: T, identify: (item: T) => unknown = JSON.stringify): boolean {
  const identity = identify(item);
  if (list.some((other) => identify(other) === identity)) return false;
  if (list.push(item) > HISTORY_LIMITS.list) list.shift();
  return true;
}

/** The same for a list that findings rest on. A full one loses nothing, and marks the page instead. */
export function addFact<T>(page: PageHistory, list: T[], item: T): boolean {
  const identity = JSON.stringify(item);
  if (list.some((other) => JSON.stringify(other) === identity)) return false;
  if (list.length < HISTORY_LIMITS.facts) return list.push(item) > 0;
  page.hasOverflowed = true;
  return false;
}

export function findPage({ pages }: History, url: string): PageHistory | undefined {
  const origin = originOf(url);
  return pages.find((page) => page.origin === origin);
}

export function pageOf(history: History, url: string): PageHistory {
  const known = findPage(history, url);
  if (known) return known;
  if (history.pages.length >= HISTORY_LIMITS.pages && !history.keepsAllPages) {
    const unused = history.pages.findIndex(({ tracks }) => tracks.length === 0);
    history.pages.splice(Math.max(0, unused), 1);
  }
  const page: PageHistory = {
    origin: originOf(url),
    isProvider: false,
    loadedAt: null,
    tracks: [],
    calledHosts: [],
    restrictsScripts: {},
    controls: null,
    showedSignedInAt: null,
    hasUnreadResponse: false,
    refresh: null,
    signOutRequest: null,
    removedAt: null,
    revocationSeen: false,
    logout: null,
    silentSignIn: false,
    hasOverflowed: false,
  };
  history.pages.push(page);
  return page;
}

export function visit(history: History, url: string): PageHistory {
  const page = pageOf(history, url);
  history.pages = [...history.pages.filter((other) => other !== page), page];
  return page;
}

/** Leaves of a page only the tokens that it still holds, without what it did with them. */
export function startAfresh(page: PageHistory): void {
  page.tracks = page.tracks.filter(({ stored, doubtful }) => stored || doubtful);
  page.hasOverflowed = false;
  for (const track of page.tracks) {
    Object.assign(track, { sends: [], readers: [], inResponse: false });
    track.token.locations = track.token.locations.filter(({ area }) => area !== 'url' && area !== 'page');
  }
  page.tracks = page.tracks.filter(({ token }) => token.locations.length > 0);
}

/** The app that the user signs in to, although the tab may be at its provider. */
export function subjectOf(pages: PageHistory[]): PageHistory | undefined {
  const apps = pages.filter(({ isProvider }) => !isProvider);
  return (
    apps.findLast(({ logout }) => logout && !logout.closed) ??
    apps.findLast(({ tracks }) => tracks.some(({ doubtful }) => !doubtful)) ??
    apps.at(-1) ??
    pages.at(-1)
  );
}
