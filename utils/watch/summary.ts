// What the history says of a page's tokens, in the terms of a report.
import { LOOK_ALIKE_REASONS } from '../detect/evidence/look-alikes';
import { userTyping } from '../detect/identify';
import { SEEN_ELSEWHERE } from '../detect/known-tokens';
import type { ResolvedConfig } from '../model/config';
import { matchesEntry } from '../model/pattern';
import type { Rotation, TimelineEvent, WatchSummary } from '../model/report';
import { siteOf, siteOfHost } from '../model/site';
import type { LookAlike, Token, TokenLocation } from '../model/token';
import type { History, PageHistory, Send, Track } from './history';
import { findCookie } from './server-cookies';
import type { SiteHistory } from './site-history';
import type { Scope } from './state';
import { describeSteps } from './steps';
import { identifyLocation, isStorage, redundantTracks } from './tracks';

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

const GIVEN = {
  cookie: 'It was set by the sign-in',
  body: "It was given in the sign-in's answer",
  inferred: 'It turned up right after a sign-in whose answer could not be read',
};
const HOLDERS = { worker: 'a web worker', 'service-worker': 'a service worker' };

/** Puts what the token was seen to do before the detector's evidence. */
function withBehaviour(token: Token, { site }: Scope, track: Track): Token {
  const { heldBy } = track.token;
  const times = Math.max(track.timesSent, findCookie(site, token.fingerprint)?.timesSent ?? 0);
  const sent = `sent with ${times === 1 ? '1 request' : `${times} requests`}`;
  const given = track.givenBy && GIVEN[track.givenBy];
  const behaviour = given
    ? [times > 0 ? `${given}, then ${sent}.` : `${given}.`]
    : times > 0
      ? [`It was ${sent}.`]
      : [];
  if (heldBy) behaviour.push(`Only ${HOLDERS[heldBy]} was seen to use it.`);
  const evidence = token.evidence.filter((line) => !given || line !== SEEN_ELSEWHERE);
  const described: Token = { ...token, evidence: [...behaviour, ...evidence], heldBy };
  if (!heldBy) delete described.heldBy;
  return described;
}

/** A token that went into a URL or to another site is out there, although the page that let it go has been left. */
function hasLeaked({ page, site }: Scope, track: Track): boolean {
  const isForeign = ({ host, via }: Send): boolean =>
    via !== 'header' && siteOfHost(host) !== siteOf(page.origin) && host !== track.issuerHost;
  const isCurrent =
    track.lastHeldAt > (site.signedOutAt ?? -Infinity) &&
    !page.logout?.before.includes(track.token.fingerprint);
  return isCurrent && !track.doubtful && (inUrls(track).length > 0 || track.sends.some(isForeign));
}

/** The tokens that the page holds now: those in storage, and those in traffic alone. */
export function liveTokens(scope: Scope, stored: Token[], config: ResolvedConfig): Token[] {
  const { page, at } = scope;
  const tracks = new Map(page.tracks.map((track) => [track.token.fingerprint, track]));
  const withUrls = stored.flatMap((found) => {
    const track = tracks.get(found.fingerprint);
    tracks.delete(found.fingerprint);
    const token = track ? withBehaviour(found, scope, track) : found;
    if (!track || inUrls(track).length === 0) return token;
    const all = new Map(
      [...inUrls(track), ...token.locations].map((location) => [identifyLocation(location), location]),
    );
    return corrected({ ...token, locations: [...all.values()] }, config);
  });
  const inMemory = [...tracks.values()]
    .filter(
      (track) => (track.inMemory || hasLeaked(scope, track)) && (track.token.expiresAt ?? Infinity) > at,
    )
    .flatMap((track) => {
      const locations = [memoryLocation(track, page.origin), ...inUrls(track)];
      return corrected({ ...withBehaviour(track.token, scope, track), locations }, config);
    });
  return [...withUrls, ...inMemory];
}

/** Every token that the page has held, with every place that it has been in. */
export function pastTokens(scope: Scope, config: ResolvedConfig): Token[] {
  const { page, site } = scope;
  // A session cookie that gets a new value with each response is still one session.
  const rolled = redundantTracks(page).filter(
    ({ token }) => token.type === 'session' && token.locations.every(({ area }) => area === 'cookie'),
  );
  return page.tracks
    .filter((track) => !rolled.includes(track))
    .filter(
      ({ doubtful, stored, token }) =>
        !doubtful && (stored || findCookie(site, token.fingerprint)?.role !== 'guest'),
    )
    .flatMap((track) => {
      const stored = track.token.locations.filter(isStorage);
      const places = stored.length > 0 ? stored : [memoryLocation(track, page.origin)];
      return corrected(
        { ...withBehaviour(track.token, scope, track), locations: [...places, ...inUrls(track)] },
        config,
      );
    });
}

export function serviceKeys({ tracks }: PageHistory): LookAlike[] {
  return tracks
    .flatMap(({ doubtful, givenBy, token }) => (doubtful && !givenBy ? token.locations.slice(0, 1) : []))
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

export function summarizeWatch(
  { startedAt }: History,
  page: PageHistory,
  site: SiteHistory,
  now: number,
): WatchSummary {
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
    steps: describeSteps(site, page),
  };
}
