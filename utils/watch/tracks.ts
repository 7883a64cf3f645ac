import type { Detected } from '../detect/assemble';
import { betterTyping, type Typing } from '../detect/evidence/classify';
import type { TimelineEvent } from '../model/report';
import type { Location, Token } from '../model/token';
import { addOnce, HISTORY_LIMITS, type PageHistory, type Track } from './history';
import { forgetUntracked, type Recording } from './recording';

/** A token that is sent with every request gets one mark for this long. */
const REPEAT_SECONDS = 60;

export const identifyLocation = ({ origin, area, key, path }: Location): string =>
  JSON.stringify([origin, area, key, path]);

export const isStorage = ({ area }: Location): boolean => area !== 'memory' && area !== 'url';

export function findTrack(page: PageHistory, fingerprint: string): Track | undefined {
  return page.tracks.find(({ token }) => token.fingerprint === fingerprint);
}

export function addEvent({ events }: Track, event: TimelineEvent): boolean {
  const last = events.findLast(({ kind, detail }) => kind === event.kind && detail === event.detail);
  const repeats = event.kind === 'sent' || event.kind === 'received' || event.kind === 'rotated';
  if (repeats && last && event.at - last.at < REPEAT_SECONDS) return false;
  if (events.push(event) > HISTORY_LIMITS.events)
    events.splice(
      Math.max(
        1,
        events.findIndex(({ kind }) => kind === 'sent'),
      ),
      1,
    );
  return true;
}

/** Fills in what one sighting lacks from an earlier one. The locations are the new sighting's. */
export function withEarlierFacts(
  found: Pick<Detected, 'token' | 'typing'>,
  earlier: Track,
): { token: Token; typing: Typing } {
  const { token } = found;
  const known = earlier.token;
  // The user can take a correction back.
  const typing = earlier.typing.basis === 'user' ? found.typing : betterTyping(found.typing, earlier.typing);
  const issuerKnows = earlier.typing.basis === 'issuer' && known.expiresAt !== null;
  const { issuedAt, expiresAt, lifetime } = token.expiresAt === null && issuerKnows ? known : token;
  return {
    typing,
    token: {
      ...token,
      type: typing.type,
      evidence: [...token.evidence.slice(0, -1), typing.evidence],
      issuedAt,
      expiresAt,
      lifetime,
      issuer: token.issuer ?? known.issuer,
      clientId: token.clientId ?? known.clientId,
      audiences: token.audiences.length > 0 ? token.audiences : known.audiences,
      scopes: token.scopes.length > 0 ? token.scopes : known.scopes,
      binding: token.binding ?? known.binding,
    },
  };
}

function makeRoom(recording: Recording, page: PageHistory): boolean {
  if (page.tracks.length < HISTORY_LIMITS.tracks) return true;
  const gone = page.tracks.findIndex(({ stored }) => !stored);
  if (gone < 0) return false;
  page.tracks.splice(gone, 1);
  forgetUntracked(recording);
  return true;
}

/** Starts or updates a token's track. Undefined when every track is taken by a token that is still stored. */
export function trackToken(
  recording: Recording,
  page: PageHistory,
  found: Detected,
  at: number,
): Track | undefined {
  let track = findTrack(page, found.token.fingerprint);
  if (track) {
    const { locations } = track.token;
    const fromStorage = found.token.locations.some(isStorage);
    // Storage says more about a token than a header does, such as the SDK and the stored expiry.
    const [main, other] = fromStorage ? [found, track] : [track, { ...track, ...found }];
    const { token, typing } = withEarlierFacts(main, other);
    track.token = { ...token, locations };
    track.typing = fromStorage ? typing : betterTyping(track.typing, typing);
    track.token.type = track.typing.type;
  } else {
    if (!makeRoom(recording, page)) return undefined;
    track = {
      token: { ...found.token, locations: [] },
      typing: found.typing,
      stored: false,
      inMemory: false,
      inTraffic: false,
      doubtful: true,
      lastHeldAt: at,
      rotation: 'not-observed',
      sends: [],
      readers: [],
      events: [],
    };
    page.tracks.push(track);
  }
  for (const location of found.token.locations) addOnce(track.token.locations, location, identifyLocation);
  track.lastHeldAt = Math.max(track.lastHeldAt, at);
  recording.secrets.set(found.token.fingerprint, found.secret);
  return track;
}

export function forgetMemory(page: PageHistory, at: number): void {
  for (const track of page.tracks) {
    if (track.inMemory && !track.stored) addEvent(track, { at, kind: 'removed' });
    track.inMemory = false;
  }
}
