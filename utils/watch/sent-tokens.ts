// Finds the tokens that a request carries, and tells the user's from a service's key or a made-up id.
import type { Detected } from '../detect/assemble';
import { urlEntries } from '../detect/entries';
import type { Typing } from '../detect/evidence/classify';
import { namesUser } from '../detect/evidence/formatted';
import { readName } from '../detect/evidence/names';
import { shapeOf } from '../detect/evidence/shape';
import { fingerprint } from '../detect/fingerprint';
import { parseJsonObject } from '../model/json';
import { originOf } from '../model/site';
import { asToken, findInMessage, findTokens, retype } from './find-tokens';
import { addOnce, type Send, type Track } from './history';
import { noteSend, noteText, searchRecent } from './leaks';
import { labelsRequest } from './protocol';
import { followsUserCookie, hasOtherPurpose, isLongRandom, sentCookies } from './server-cookies';
import { cookiesGivenBy } from './sign-in';
import { isSignedIn } from './site-history';
import { isOwnSite, type Traffic } from './state';
import { findTrack, trackToken } from './tracks';

/** Basic, Digest and signing schemes carry no token. */
const TOKEN_HEADER = /^(?:(?:Bearer|DPoP|Token|JWT) +)?[^\s,]+$/i;
/** The browser's own, and those that carry a proof or label one request. */
const ORDINARY_HEADER =
  /^(?::|sec-(?!websocket-protocol)|accept|content-|if-|access-control-|(?:authorization|user-agent|origin|referer|host|connection|range|priority|pragma|cache-control|te|dnt|dpop|baggage|upgrade(?:-insecure-requests)?)$)/;
const AS_BEARER: Typing = {
  type: 'access',
  basis: 'traffic',
  evidence: 'It was sent in an Authorization header.',
};
const IN_HEADER: Typing = { type: 'access', basis: 'habit', evidence: 'A script sends it in a header.' };
const IN_COOKIE: Typing = { type: 'session', basis: 'habit', evidence: 'A script keeps it in a cookie.' };

/** An app's API may be on another site, which the sign-in then goes to. */
const goesToApp = (traffic: Traffic): boolean =>
  isOwnSite(traffic) || traffic.site.attempt?.host === traffic.url.hostname;

function noteHolder({ request, page }: Traffic, track: Track, isFirst: boolean): void {
  const { madeBy, initiator } = request;
  const worker = madeBy === 'worker' || madeBy === 'service-worker' ? madeBy : undefined;
  if (isFirst || track.token.heldBy !== worker) track.token.heldBy = isFirst ? worker : undefined;
  if (initiator !== null) addOnce(track.usedBy, initiator === '' ? page.origin : originOf(initiator));
}

/** `trusted` says that it is the user's, and not the key of some service that the page calls. */
export function trackTraffic(traffic: Traffic, found: Detected, trusted: boolean): Track | undefined {
  const { state, page, at } = traffic;
  const { fingerprint } = found.token;
  const earlier = findTrack(page, fingerprint);
  const wasKnown = earlier !== undefined && !earlier.doubtful && state.secrets.has(fingerprint);
  const track = trackToken(traffic, found);
  if (!track) return undefined;
  const origins = track.usedBy.length;
  noteHolder(traffic, track, !earlier);
  track.inTraffic = true;
  track.doubtful &&= !trusted;
  track.inMemory = !track.doubtful && !track.stored;
  if (!wasKnown && !track.doubtful) searchRecent(traffic, [track]);
  // A token counts as held in memory only if a later reading of storage lacks it.
  if (!earlier) state.schedule.plan(at, 'new-token');
  else if (track.usedBy.length > origins) state.schedule.plan(at, 'thorough');
  if (!wasKnown && !track.doubtful) state.schedule.doubtGrade(false);
  return track;
}

/** With no sign-in, token request or user's cookie before it, a bearer value is a key that every visitor has. */
function mayBeSignedIn(traffic: Traffic): boolean {
  const { page, site } = traffic;
  const { attempt } = site;
  return (
    page.loadedAt === null ||
    isSignedIn(site) ||
    (attempt !== null && !['failed', 'none'].includes(attempt.outcome)) ||
    site.issuerHosts.length > 0 ||
    page.tracks.some(({ doubtful }) => !doubtful) ||
    followsUserCookie(traffic)
  );
}

/** After an answer that showed its tokens, another value for another site is that site's own key. */
function mayBeForApi({ page, site }: Traffic): boolean {
  const showedToken = page.tracks.some(
    ({ inMemory, stored, issuerHost }) => issuerHost && (inMemory || stored),
  );
  return site.issuerHosts.length > 0 && !showedToken;
}

function isUsers(traffic: Traffic, { token, secret }: Detected, via: Send['via']): boolean {
  const { page, site, request } = traffic;
  if (site.attempt?.given.includes(token.fingerprint)) return true;
  if (namesUser(parseJsonObject(secret.claimsJson))) return request.initiator !== null || isOwnSite(traffic);
  if (findTrack(page, token.fingerprint) || site.publicValues.includes(token.fingerprint)) return false;
  if (!isOwnSite(traffic)) return via === 'header' && mayBeForApi(traffic);
  return via === 'url' || token.format !== 'opaque' || mayBeSignedIn(traffic);
}

function noteSent(traffic: Traffic, found: Detected, via: Send['via']): boolean {
  const { page, site } = traffic;
  const known = findTrack(page, found.token.fingerprint);
  const wasHeld = known !== undefined && (known.stored || known.inMemory || known.doubtful);
  const track = trackTraffic(traffic, found, isUsers(traffic, found, via));
  if (!track) return false;
  if (site.attempt?.given.includes(found.token.fingerprint)) track.givenBy ??= 'body';
  return noteSend(traffic, track, via) || !wasHeld;
}

export function noteUrl(traffic: Traffic): boolean {
  const { pathname, search, hash, href } = traffic.url;
  const text = pathname + search + hash;
  // Most addresses have no run that is long enough for a token.
  if (!/[^/]{12}/.test(text)) return false;
  const sent = findTokens(traffic, urlEntries(href)).map((found) => noteSent(traffic, found, 'url'));
  return noteText(traffic, text, 'url') || sent.includes(true);
}

/** A sign-in whose answer could not be read, and that gave nothing else, must have given this. */
function mayBeFromUnreadAnswer({ site, page }: Traffic, valueFingerprint: string): boolean {
  const { attempt, publicValues } = site;
  if (!attempt?.answer || attempt.answer.showedBody || attempt.answer.isRefused) return false;
  const gaveOther = page.tracks.some(
    ({ doubtful, token }) =>
      !doubtful && token.fingerprint !== valueFingerprint && !attempt.before.includes(token.fingerprint),
  );
  return !gaveOther && cookiesGivenBy(site, attempt).length === 0 && !publicValues.includes(valueFingerprint);
}

function learn(
  traffic: Traffic,
  value: string,
  typing: Typing,
  givenBy: Track['givenBy'],
  trusted: boolean,
): Track | undefined {
  const { page, url } = traffic;
  const entry = { area: 'memory', key: `Request to ${url.hostname}`, origin: page.origin, value } as const;
  const found = asToken(traffic, entry, typing, 'It is a long random value that goes back to the site.');
  const track = found && trackTraffic(traffic, found, trusted);
  if (!track) return undefined;
  track.givenBy ??= givenBy;
  if (!isOwnSite(traffic)) track.issuerHost ??= url.hostname;
  return track;
}

/** A value that the detector sees nothing in, in a header of any name. */
function noteRandomHeader(traffic: Traffic, name: string, value: string): boolean {
  const { site, page } = traffic;
  const valueFingerprint = fingerprint(value);
  if (readName(name).lookAlike === 'csrf') return addOnce(site.csrfValues, valueFingerprint);
  const earlier = findTrack(page, valueFingerprint);
  if ((earlier && !earlier.doubtful) || labelsRequest(name) || hasOtherPurpose(name)) return false;
  const learnHeader = (givenBy: Track['givenBy'], trusted: boolean): boolean => {
    const track = learn(traffic, value, IN_HEADER, givenBy, trusted);
    if (track) noteSend(traffic, track, 'other-header');
    return track !== undefined;
  };
  if (site.attempt?.given.includes(valueFingerprint)) return learnHeader('body', true);
  if (!mayBeSignedIn(traffic)) return addOnce(site.publicValues, valueFingerprint);
  if (!mayBeFromUnreadAnswer(traffic, valueFingerprint)) return false;
  // A script makes up UUIDs, and other values for one request. Under a plain name, only storage or a second use tells.
  const isNamed = /token|jwt|auth|key|secret/.test(name);
  if (!isNamed && shapeOf(value) === 'uuid') return false;
  return learnHeader('inferred', isNamed || earlier !== undefined);
}

function noteHeader(traffic: Traffic, name: string, header: string): boolean {
  const label = `Request to ${traffic.url.hostname}`;
  const isCredential = readName(name).role === 'credential';
  const found = isCredential || header.includes('eyJ') ? findInMessage(traffic, name, header, label) : [];
  if (found.length > 0)
    return found.map((token) => noteSent(traffic, retype(token, IN_HEADER), 'other-header')).includes(true);
  const value = header.replace(/^[A-Za-z]+ +/, '');
  const isNews = goesToApp(traffic) && isLongRandom(value) && noteRandomHeader(traffic, name, value);
  return noteText(traffic, header, 'other-header') || isNews;
}

function noteAuthorization(traffic: Traffic, header: string): boolean {
  const found = TOKEN_HEADER.test(header)
    ? findInMessage(traffic, 'Authorization', header, `Authorization to ${traffic.url.hostname}`)
    : [];
  if (found.length > 0)
    return found.map((token) => noteSent(traffic, retype(token, AS_BEARER), 'header')).includes(true);
  // A scheme of the app's own, such as `Key …`.
  const [, value = ''] = /^(?!Basic |Negotiate |NTLM )[\w-]+ +(?:\w+=)?"?([^\s,"]+)"?$/i.exec(header) ?? [];
  const isNews =
    goesToApp(traffic) && isLongRandom(value) && noteRandomHeader(traffic, 'authorization', value);
  return noteText(traffic, header, 'other-header') || isNews;
}

export function noteHeaders(traffic: Traffic): boolean {
  const { authorization, ...others } = traffic.request.headers ?? {};
  const custom = Object.entries(others).filter(
    ([name, value]) => value.length >= 12 && !ORDINARY_HEADER.test(name),
  );
  return [
    authorization !== undefined && noteAuthorization(traffic, authorization.trim()),
    ...custom.map(([name, value]) => noteHeader(traffic, name, value.trim())),
  ].includes(true);
}

/** A script may put what the sign-in's body gave into a cookie of any name. */
export function noteScriptCookies(traffic: Traffic): boolean {
  const { site, page } = traffic;
  const given = site.attempt?.given ?? [];
  if (given.length === 0) return false;
  return sentCookies(traffic)
    .filter(({ fingerprint }) => given.includes(fingerprint) && !findTrack(page, fingerprint))
    .filter(({ fingerprint }) => !site.cookies.some((cookie) => cookie.fingerprint === fingerprint))
    .map(({ value }) => learn(traffic, value, IN_COOKIE, 'body', true) !== undefined)
    .includes(true);
}
