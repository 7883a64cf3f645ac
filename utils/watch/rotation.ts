// Whether a refresh token is replaced when it is used.
import type { Token } from '../model/token';
import type { PageHistory, Track } from './history';
import { addEvent, findTrack, identifyLocation, isStorage } from './tracks';

/** An app has stored the answer to a refresh by then. */
const WRITE_SECONDS = 3;
/** A change later than this is not that refresh's doing. */
export const EVIDENCE_SECONDS = 30;
/** Providers that rotate still take the old token for a moment, for requests that cross. */
const GRACE_SECONDS = 60;

export function markRotated(used: Track, successor: Track, at: number): void {
  if (used.rotation === 'reused' && rotatedAt(used) !== undefined) return;
  used.rotation = 'rotates';
  used.inMemory = false;
  if (successor.rotation === 'not-observed') successor.rotation = 'rotates';
  addEvent(used, { at, kind: 'rotated' });
}

export const rotatedAt = ({ events }: Track): number | undefined =>
  events.find(({ kind }) => kind === 'rotated')?.at;

/** A token that still works after it was replaced shows that its successors only look as if they rotate. */
export function markUsedAgain(page: PageHistory, used: Track): void {
  for (const track of page.tracks)
    if (track.rotation === 'rotates' && track.issuerHost === used.issuerHost) track.rotation = 'not-observed';
  used.rotation = 'reused';
  page.refresh = null;
}

/** A refresh succeeded, but its answer could not be read. */
export function awaitOutcome(page: PageHistory, used: Track, at: number): void {
  const { fingerprint } = used.token;
  const earlier = page.refresh?.token === fingerprint ? page.refresh : null;
  if (earlier && at - earlier.at > GRACE_SECONDS) used.rotation = 'reused';
  if (!earlier || at - earlier.at > EVIDENCE_SECONDS) page.refresh = { token: fingerprint, at };
}

function sharesSlot(token: Token, { locations }: Token): boolean {
  const slots = new Set(locations.filter(isStorage).map(identifyLocation));
  return token.locations.some((location) => slots.has(identifyLocation(location)));
}

/** Reads the outcome of a refresh from what has been stored since, and from what it has pushed out. */
export function inferRotation(
  page: PageHistory,
  change: { stored: Track[]; added: Track[]; removed: Track[] },
  now: number,
): void {
  const { refresh } = page;
  const used = refresh && findTrack(page, refresh.token);
  if (!refresh || !used) return;
  const isRecent = ({ events }: Track): boolean =>
    events.some(
      ({ kind, at }) => kind === 'stored' && at >= refresh.at - 1 && at <= refresh.at + EVIDENCE_SECONDS,
    );
  const position = page.tracks.indexOf(used);
  const held = change.stored.filter(({ token }) => token.type === 'refresh');
  // A refresh right after the sign-in can replace a token before any reading has shown its place.
  const wasNeverRead = !used.token.locations.some(isStorage) && held.length === 1;
  const successor = held.find(
    (track) =>
      track !== used &&
      (change.added.includes(track) || page.tracks.indexOf(track) > position) &&
      isRecent(track) &&
      (wasNeverRead || sharesSlot(track.token, used.token)),
  );
  if (successor) {
    markRotated(used, successor, refresh.at);
    page.refresh = null;
    return;
  }
  const renewed = change.added.some(
    ({ token }) => token.type === 'access' && change.removed.some((old) => sharesSlot(token, old.token)),
  );
  if (used.stored && (renewed || now >= refresh.at + WRITE_SECONDS)) used.rotation = 'reused';
}
