import { LOOK_ALIKE_REASONS } from '../detect/evidence/look-alikes';
import { userTyping } from '../detect/judge';
import type { ResolvedConfig } from '../model/config';
import { matchesEntry } from '../model/pattern';
import type { Rotation, TimelineEvent, WatchSummary } from '../model/report';
import { siteOf } from '../model/site';
import type { LookAlike, Token, TokenLocation } from '../model/token';
import type { History, PageHistory, Track } from './history';
import { identifyLocation, isStorage } from './tracks';

function memoryLocation({ token }: Track, origin: string): TokenLocation {
  const seen = token.locations.find(({ area }) => area === 'memory');
  return seen ?? { area: 'memory', key: 'URL', path: '', origin, place: 'memory', layers: [] };
}

/** The user's corrections hold for what was seen in traffic too. */
function corrected(token: Token, config: ResolvedConfig): Token[] {
  const locations = token.locations.filter(
    (location) => !config.ignoredKeys.some((pattern) => matchesEntry(pattern, location)),
  );
  const typing = locations.map((location) => userTyping(location, config, false)).find(Boolean);
  if (locations.length === 0) return [];
  const evidence = typing ? [...token.evidence.slice(0, -1), typing.evidence] : token.evidence;
  return [{ ...token, locations, evidence, type: typing?.type ?? token.type }];
}

const inUrls = ({ token }: Track): TokenLocation[] => token.locations.filter(({ area }) => area === 'url');

/** The tokens that the page holds now: those in storage, and those in traffic alone. */
export function liveTokens(page: PageHistory, stored: Token[], config: ResolvedConfig, now: number): Token[] {
  const tracks = new Map(page.tracks.map((track) => [track.token.fingerprint, track]));
  const withUrls = stored.flatMap((token) => {
    const track = tracks.get(token.fingerprint);
    tracks.delete(token.fingerprint);
    if (!track || inUrls(track).length === 0) return token;
    const all = new Map(
      [...inUrls(track), ...token.locations].map((location) => [identifyLocation(location), location]),
    );
    return corrected({ ...token, locations: [...all.values()] }, config);
  });
  const inMemory = [...tracks.values()]
    .filter(({ inMemory, token }) => inMemory && (token.expiresAt ?? Infinity) > now)
    .flatMap((track) =>
      corrected(
        { ...track.token, locations: [memoryLocation(track, page.origin), ...inUrls(track)] },
        config,
      ),
    );
  return [...withUrls, ...inMemory];
}

/** Every token that the page has held, with every place that it has been in. */
export function pastTokens(page: PageHistory, config: ResolvedConfig): Token[] {
  return page.tracks
    .filter(({ doubtful }) => !doubtful)
    .flatMap((track) => {
      const stored = track.token.locations.filter(isStorage);
      const places = stored.length > 0 ? stored : [memoryLocation(track, page.origin)];
      return corrected({ ...track.token, locations: [...places, ...inUrls(track)] }, config);
    });
}

export function serviceKeys({ tracks }: PageHistory): LookAlike[] {
  return tracks
    .flatMap(({ doubtful, token }) => (doubtful ? token.locations.slice(0, 1) : []))
    .map(({ area, key, path, origin }) => ({
      kind: 'service-key',
      reason: LOOK_ALIKE_REASONS['service-key'],
      location: { area, key, path, origin },
    }));
}

function eventsOf(
  { events, token, stored, inMemory, lastHeldAt }: Track,
  { logout }: PageHistory,
  now: number,
): TimelineEvent[] {
  const all = [...events];
  const { expiresAt, fingerprint } = token;
  if (expiresAt !== null && expiresAt <= (stored || inMemory ? now : lastHeldAt))
    all.push({ at: Math.max(expiresAt, events[0]?.at ?? 0), kind: 'expired' });
  if (logout?.survivors.includes(fingerprint))
    all.push({ at: Math.max(logout.at, events[0]?.at ?? 0), kind: 'survived-logout' });
  return all.sort((a, b) => a.at - b.at);
}

export function summarizeWatch({ startedAt }: History, page: PageHistory, now: number): WatchSummary {
  const tracks = page.tracks.filter(({ doubtful }) => !doubtful);
  const seen = (rotation: Rotation): boolean => tracks.some((track) => track.rotation === rotation);
  const { logout, revocationSeen } = page;
  return {
    startedAt,
    rotation: seen('reused') ? 'reused' : seen('rotates') ? 'rotates' : 'not-observed',
    logout: logout && {
      state: logout.state,
      at: logout.at,
      noticedBy: logout.noticedBy,
      revocationSeen,
      survivors: [...logout.survivors],
    },
    reads: tracks.flatMap(({ token, readers }) =>
      readers.map((script) => ({
        token: token.fingerprint,
        script,
        thirdParty: siteOf(script) !== siteOf(page.origin),
      })),
    ),
    timeline: tracks
      .map((track) => ({
        fingerprint: track.token.fingerprint,
        type: track.token.type,
        events: eventsOf(track, page, now),
      }))
      .filter(({ events }) => events.length > 0),
  };
}
