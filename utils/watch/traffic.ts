import { detect } from '../detect';
import type { Detected } from '../detect/assemble';
import { type Entry, urlEntries } from '../detect/entries';
import { betterTyping, type Typing } from '../detect/evidence/classify';
import { namesUser } from '../detect/evidence/formatted';
import { redactDetection, redactorFor } from '../detect/redact-detection';
import { resolveConfig } from '../model/config';
import { parseJsonObject } from '../model/json';
import type { RequestSeen } from '../model/observation';
import { siteOf, siteOfHost } from '../model/site';
import { addOnce, type PageHistory, type Send, type Track } from './history';
import { type Recording, knownTokensOf } from './recording';
import { addEvent, findTrack, trackToken } from './tracks';

/** One request or response of a watched page. */
export interface Traffic {
  recording: Recording;
  page: PageHistory;
  url: URL;
  at: number;
  mayBeForeign?: boolean;
}

const DEFAULTS = resolveConfig({});
/** Basic, Digest and signing schemes carry no token. */
const TOKEN_HEADER = /^(?:(?:Bearer|DPoP|Token|JWT) +)?[^\s,]+$/i;
const AS_BEARER: Typing = {
  type: 'access',
  basis: 'traffic',
  evidence: 'It was sent in an Authorization header.',
};

export const isOwnSite = ({ page, url }: Traffic): boolean =>
  siteOfHost(url.hostname) === siteOf(page.origin);

function findTokens({ recording, page, at }: Traffic, entries: Entry[]): Detected[] {
  if (entries.length === 0) return [];
  const found = detect(entries, {
    now: at,
    config: DEFAULTS,
    knownTokens: knownTokensOf(page.tracks, recording),
  });
  return found.detected.length === 0 ? [] : redactDetection(found, redactorFor([found])).detected;
}

/** Finds the tokens in a header or a body. `name` is evidence, and `label` is what the report shows as the key. */
export function findInMessage(traffic: Traffic, name: string, value: unknown, label: string): Detected[] {
  const found = findTokens(traffic, [{ area: 'memory', key: name, origin: traffic.page.origin, value }]);
  for (const { token } of found) for (const location of token.locations) location.key = label;
  return found;
}

export function retype(found: Detected, typing: Typing): Detected {
  const better = betterTyping(found.typing, typing);
  const evidence = [...found.token.evidence.slice(0, -1), better.evidence];
  return { ...found, typing: better, token: { ...found.token, type: better.type, evidence } };
}

/** `trusted` says that it is the user's, and not the key of some service that the page calls. */
export function trackTraffic(
  { recording, page, at }: Traffic,
  found: Detected,
  trusted: boolean,
): Track | undefined {
  const track = trackToken(recording, page, found, at);
  if (!track) return undefined;
  track.inTraffic = true;
  track.doubtful &&= !trusted;
  track.inMemory = !track.doubtful && !track.stored;
  return track;
}

function noteSend(track: Track, { url, at }: Traffic, via: Send['via']): boolean {
  if (via.endsWith('header') && /refresh/i.test(url.pathname)) track.presentedAt = at;
  const added = addOnce(track.sends, { host: url.hostname, via });
  return addEvent(track, { at, kind: 'sent', detail: siteOfHost(url.hostname) }) || added;
}

/** Looks for the page's tokens, by their values, in a part of a request. */
export function noteKnownTokens(traffic: Traffic, text: string | undefined, via: Send['via']): boolean {
  if (!text) return false;
  return traffic.page.tracks
    .filter(({ token, doubtful }) => {
      const value = doubtful ? '' : (traffic.recording.secrets.get(token.fingerprint)?.value ?? '');
      return value.length >= 12 && (text.includes(value) || text.includes(encodeURIComponent(value)));
    })
    .map((track) => noteSend(track, traffic, via))
    .includes(true);
}

function noteSent(traffic: Traffic, found: Detected, via: Send['via']): boolean {
  const known = findTrack(traffic.page, found.token.fingerprint);
  const wasHeld = known !== undefined && (known.stored || known.inMemory || known.doubtful);
  const followsSignIn = via === 'header' && !known && traffic.page.issuerHosts.length > 0;
  const trusted =
    isOwnSite(traffic) ||
    followsSignIn ||
    (!traffic.mayBeForeign && namesUser(parseJsonObject(found.secret.claimsJson)));
  const track = trackTraffic(traffic, found, trusted);
  return track !== undefined && (noteSend(track, traffic, via) || !wasHeld);
}

/** Tokens under a parameter's name that says nothing are found by their value. */
export function noteUrl(traffic: Traffic): boolean {
  return findTokens(traffic, urlEntries(traffic.url.href))
    .map((found) => noteSent(traffic, found, 'url'))
    .includes(true);
}

export function noteAuthorization(traffic: Traffic, { authorization }: RequestSeen): boolean {
  if (!authorization || !TOKEN_HEADER.test(authorization.trim())) return false;
  return findInMessage(traffic, 'Authorization', authorization, `Authorization to ${traffic.url.hostname}`)
    .map((found) => noteSent(traffic, retype(found, AS_BEARER), 'header'))
    .includes(true);
}
