// Writes a reading of storage into the history.
import type { Detection } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Entry } from '../detect/entries';
import { SEEN_ELSEWHERE } from '../detect/known-tokens';
import { PLACE_LABELS } from '../model/places';
import type { Snapshot } from '../model/snapshot';
import type { Token } from '../model/token';
import { addOnce, type Track } from './history';
import { searchRecent } from './leaks';
import { checkLogout, noteNewTokens, noticeEffect } from './logout';
import { settleReads } from './reads';
import { inferRotation } from './rotation';
import { findCookie } from './server-cookies';
import type { SiteHistory } from './site-history';
import type { Scope } from './state';
import {
  addEvent,
  findTrack,
  forgetMemory,
  identifyLocation,
  isStorage,
  trackToken,
  withEarlierFacts,
} from './tracks';

/** One reading of a page's storage. */
export interface StorageReading {
  snapshot: Snapshot;
  isLoading: boolean;
  entries: Entry[];
  /** With the page's own texts, to match against what the page reports. */
  unredacted: Token[];
  detection: Detection;
}

/** More than this are a database's records, which are not kept between readings. */
const MAX_HELD_ENTRIES = 5000;

/** A cookie's successor is known from the response that sets it, and a page's global from its value. */
export function learnSlots(
  site: SiteHistory,
  { token: { type, length }, inTraffic, doubtful }: Track,
  found: Token,
): void {
  if (!inTraffic || doubtful || found.format !== 'opaque' || !found.evidence.includes(SEEN_ELSEWHERE)) return;
  if (findCookie(site, found.fingerprint)) return;
  for (const { area, key, path, origin } of found.locations.filter(isStorage))
    if (area !== 'page') addOnce(site.slots, { area, key, path, origin, type, length }, identifyLocation);
}

/** An app replaces an access token as it goes, and a server a rolling cookie. */
function mayBeSignOut({ site, at }: Scope, { token }: Track, added: Track[]): boolean {
  if (
    (token.expiresAt ?? Infinity) <= at ||
    token.locations.every(({ area }) => area === 'page' || area === 'memory')
  )
    return false;
  const successor = added.find((track) => track.token.type === token.type);
  return !successor || findCookie(site, successor.token.fingerprint)?.mayEndSession === true;
}

function markRemoved(scope: Scope, stored: Set<Track>, { snapshot, detection }: StorageReading): Track[] {
  const { page, at } = scope;
  const unread = new Set(detection.gaps.map(({ area }) => area));
  // Globals do not outlast their document.
  if (snapshot.page === undefined && scope.state.held) unread.add('page');
  const removed = page.tracks.filter(
    (track) =>
      track.stored && !stored.has(track) && !track.token.locations.some(({ area }) => unread.has(area)),
  );
  for (const track of removed) {
    track.stored = false;
    addEvent(track, { at, kind: 'removed' });
  }
  // An app that has cleared its storage has signed the user out.
  if (removed.length > 0 && stored.size === 0) forgetMemory(page, at);
  return removed;
}

function trackStored(scope: Scope, found: Detected): Track | undefined {
  const { site } = scope;
  const track = trackToken(scope, found);
  if (!track) return undefined;
  track.doubtful = false;
  const cookie = findCookie(site, found.token.fingerprint);
  if (cookie?.role === 'credential' && cookie.isFromSignIn) track.givenBy = 'cookie';
  else if (site.attempt?.given.includes(found.token.fingerprint)) track.givenBy ??= 'body';
  return track;
}

/** Gives the reading's tokens with what traffic has shown about them. */
export function recordStorage(scope: Scope, reading: StorageReading): Token[] {
  const { state, page, site, at } = scope;
  const { detection, entries, snapshot } = reading;
  const stored = new Set<Track>();
  const added: Track[] = [];
  const learned: Track[] = [];
  page.tracks = page.tracks.filter(({ token }) => !detection.ignored.includes(token.fingerprint));
  const tokens = detection.detected.map((found) => {
    const earlier = findTrack(page, found.token.fingerprint);
    const wasKnown = earlier !== undefined && !earlier.doubtful && state.secrets.has(found.token.fingerprint);
    const token = earlier ? withEarlierFacts(found, earlier).token : found.token;
    const track = trackStored(scope, found);
    const location = token.locations.find(isStorage);
    if (track && !wasKnown) learned.push(track);
    if (!track || !location) return token;
    if (!track.stored) {
      added.push(track);
      addEvent(track, { at, kind: 'stored', detail: PLACE_LABELS[location.place] });
    }
    Object.assign(track, { stored: true, inMemory: false });
    stored.add(track);
    learnSlots(site, track, found.token);
    return token;
  });
  searchRecent(scope, learned);

  const removed = markRemoved(scope, stored, reading);
  if (removed.some((track) => mayBeSignOut(scope, track, added))) page.removedAt = at;
  inferRotation(page, { stored: [...stored], added, removed }, at);
  noteNewTokens(
    scope,
    added.map(({ token }) => token),
  );
  if (!reading.isLoading)
    noticeEffect(
      scope,
      snapshot.controls,
      page.tracks.some(({ stored, inMemory }) => stored || inMemory),
    );
  checkLogout(
    scope,
    tokens.filter(({ locations }) => locations.some(isStorage)),
    snapshot.controls,
  );
  settleReads(state, page, reading.unredacted, at);
  state.held = {
    entries: entries.length > MAX_HELD_ENTRIES ? entries.filter(({ area }) => area !== 'indexedDB') : entries,
    tokens: reading.unredacted,
  };
  return tokens;
}
