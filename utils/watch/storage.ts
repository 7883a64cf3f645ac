import type { Detection } from '../detect';
import type { Entry } from '../detect/entries';
import { SEEN_ELSEWHERE } from '../detect/known-tokens';
import type { Token } from '../model/token';
import { PLACE_LABELS } from '../model/vocabulary';
import { addOnce, type PageHistory, type Track } from './history';
import { checkLogout, noteNewTokens } from './logout';
import { settleReads } from './reads';
import type { Recording } from './recording';
import { inferRotation } from './rotation';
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
export interface Reading {
  at: number;
  entries: Entry[];
  /** With the page's own texts, to match against what the page reports. */
  unredacted: Token[];
  detection: Detection;
}

/** More than this are a database's records, which are not kept between scans. */
const MAX_HELD_ENTRIES = 5000;

export function learnSlots(
  page: PageHistory,
  { token: { type, length }, inTraffic }: Track,
  found: Token,
): void {
  if (!inTraffic || found.format !== 'opaque' || !found.evidence.includes(SEEN_ELSEWHERE)) return;
  for (const { area, key, path, origin } of found.locations.filter(isStorage))
    addOnce(page.slots, { area, key, path, origin, type, length }, identifyLocation);
}

function markRemoved(page: PageHistory, stored: Set<Track>, { at, detection }: Reading): Track[] {
  const unread = new Set(detection.gaps.map(({ area }) => area));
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

/** Writes a reading into the history, and gives its tokens with what traffic has shown about them. */
export function recordStorage(recording: Recording, page: PageHistory, reading: Reading): Token[] {
  const { at, detection, entries } = reading;
  const stored = new Set<Track>();
  const added: Track[] = [];
  page.tracks = page.tracks.filter(({ token }) => !detection.ignored.includes(token.fingerprint));
  const tokens = detection.detected.map((found) => {
    const earlier = findTrack(page, found.token.fingerprint);
    const token = earlier ? withEarlierFacts(found, earlier).token : found.token;
    const track = trackToken(recording, page, found, at);
    const location = token.locations.find(isStorage);
    if (track) track.doubtful = false;
    if (!track || !location) return token;
    if (!track.stored) {
      added.push(track);
      addEvent(track, { at, kind: 'stored', detail: PLACE_LABELS[location.place] });
    }
    Object.assign(track, { stored: true, inMemory: false });
    stored.add(track);
    learnSlots(page, track, found.token);
    return token;
  });

  const removed = markRemoved(page, stored, reading);
  inferRotation(page, { stored: [...stored], added, removed }, at);
  noteNewTokens(
    page,
    added.map(({ token }) => token),
    at,
  );
  checkLogout(
    page,
    tokens.filter(({ locations }) => locations.some(isStorage)),
    at,
  );
  settleReads(recording, page, reading.unredacted, at);
  recording.held = {
    entries: entries.length > MAX_HELD_ENTRIES ? entries.filter(({ area }) => area !== 'indexedDB') : entries,
    tokens: reading.unredacted,
  };
  return tokens;
}
