// Keeps one track for each token that a page has held.
import type { Detected } from '../detect/assemble';
import { betterTyping, type Typing } from '../detect/evidence/classify';
import { generalise } from '../model/pattern';
import type { TimelineEvent } from '../model/report';
import type { Location, Token, TokenLocation } from '../model/token';
import { HISTORY_LIMITS, type PageHistory, type Track } from './history';
import { forgetUntracked, type Scope } from './state';

/** A token that is sent with every request gets one mark for this long. */
const REPEAT_SECONDS = 60;

export const identifyLocation = ({ origin, area, key, path }: Location): string =>
  JSON.stringify([origin, area, key, path]);

/** A reading shows whether it is still there. */
export const isStorage = ({ area }: Location): boolean => area !== 'memory' && area !== 'url';

export function findTrack(page: PageHistory, fingerprint: string): Track | undefined {
  return page.tracks.find(({ token }) => token.fingerprint === fingerprint);
}

export function addEvent({ events }: Track, event: TimelineEvent): boolean {
  const last = events.findLast(({ kind, detail }) => kind === event.kind && detail === event.detail);
  const repeats = event.kind === 'sent' || event.kind === 'received' || event.kind === 'rotated';
  if (repeats && last && event.at - last.at < REPEAT_SECONDS) return false;
  if (events.push(event) > HISTORY_LIMITS.events) {
    const firstSend = events.findIndex(({ kind }) => kind === 'sent');
    events.splice(Math.max(1, firstSend), 1);
  }
  return true;
}

/** Each place keeps its first locations, so that many of one kind cannot push out another's finding. */
export function addLocation({ token: { locations } }: Track, location: TokenLocation): boolean {
  const alike = locations.filter(({ place }) => place === location.place);
  const isKnown = alike.some((other) => identifyLocation(other) === identifyLocation(location));
  return !isKnown && alike.length < HISTORY_LIMITS.list && locations.push(location) > 0;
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

/** All that a rule can see of a track. Two that agree in it give the same findings. */
function factsOf({ token, doubtful, rotation, sends, readers, inResponse, timesSent }: Track): string {
  const { type, format, lifetime, expiresAt, length, scopes, audiences, binding, pii, jose } = token;
  const places = token.locations.map(({ place, key }) => `${place} ${generalise(key)}`);
  const facts = [
    type,
    format,
    lifetime,
    expiresAt === null,
    length >> 2,
    scopes,
    audiences,
    binding,
    pii,
    jose,
  ];
  return JSON.stringify([facts, places, doubtful, rotation, sends, readers, inResponse, timesSent > 1]);
}

/** The tracks that are gone, and whose findings a later one gives too. Oldest first. */
export function redundantTracks({ tracks, logout }: PageHistory): Track[] {
  const survivors = new Set([...(logout?.survivors ?? []), ...Object.keys(logout?.earlierSurvivors ?? {})]);
  const facts = tracks.map(factsOf);
  return tracks.filter(
    ({ stored, doubtful, token }, index) =>
      !stored &&
      !survivors.has(token.fingerprint) &&
      (doubtful || facts.lastIndexOf(facts[index] ?? '') > index),
  );
}

function makeRoom({ state, page }: Scope): boolean {
  if (page.tracks.length < HISTORY_LIMITS.tracks) return true;
  const [redundant] = redundantTracks(page);
  if (!redundant) return page.tracks.length < HISTORY_LIMITS.distinctTracks;
  page.tracks.splice(page.tracks.indexOf(redundant), 1);
  forgetUntracked(state);
  return true;
}

function startTrack({ token, typing }: Detected, at: number): Track {
  return {
    token: { ...token, locations: [] },
    typing,
    stored: false,
    inMemory: false,
    inTraffic: false,
    doubtful: true,
    firstSeenAt: at,
    lastHeldAt: at,
    rotation: 'not-observed',
    sends: [],
    timesSent: 0,
    usedBy: [],
    readers: [],
    events: [],
  };
}

/** Starts or updates a token's track. Undefined when the history is full of tracks that differ. */
export function trackToken(scope: Scope, found: Detected): Track | undefined {
  const { state, page, at } = scope;
  const fromStorage = found.token.locations.some(isStorage);
  let track = findTrack(page, found.token.fingerprint);
  if (track) {
    const { locations, heldBy } = track.token;
    // Storage says more about a token than a header does, such as the SDK and the stored expiry.
    const [main, other] = fromStorage ? [found, track] : [track, { ...track, ...found }];
    const { token, typing } = withEarlierFacts(main, other);
    track.token = { ...token, locations, heldBy: fromStorage ? undefined : heldBy };
    track.typing = fromStorage ? typing : betterTyping(track.typing, typing);
    track.token.type = track.typing.type;
  } else if (makeRoom(scope)) {
    track = startTrack(found, at);
    page.tracks.push(track);
  } else {
    // A reading reports its tokens with or without a track. One from traffic would be lost.
    page.hasOverflowed ||= !fromStorage;
    return undefined;
  }
  for (const location of found.token.locations) addLocation(track, location);
  track.lastHeldAt = Math.max(track.lastHeldAt, at);
  state.secrets.set(found.token.fingerprint, found.secret);
  return track;
}

export function forgetMemory(page: PageHistory, at: number): void {
  for (const track of page.tracks) {
    if (track.inMemory && !track.stored) addEvent(track, { at, kind: 'removed' });
    track.inMemory = false;
  }
}
