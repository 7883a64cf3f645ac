// Corrects what the detector makes of a reading, by what each value was seen to do.
import type { Detection } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Entry } from '../detect/entries';
import type { Typing } from '../detect/evidence/classify';
import { LOOK_ALIKE_REASONS, type LookAlikeKind } from '../detect/evidence/look-alikes';
import { readName } from '../detect/evidence/names';
import { shapeOf } from '../detect/evidence/shape';
import { fingerprint } from '../detect/fingerprint';
import type { KnownToken } from '../detect/known-tokens';
import type { Token } from '../model/token';
import { plainValue } from './cookies';
import { asToken } from './find-tokens';
import type { Track } from './history';
import { findCookie, wasSetByScript } from './server-cookies';
import { cookiesGivenBy } from './sign-in';
import type { ServerCookie } from './site-history';
import type { Scope } from './state';
import { findTrack } from './tracks';

const AS_SESSION: Typing = {
  type: 'session',
  basis: 'traffic',
  evidence: "It is the app's own sign-in cookie.",
};

/** A cookie at hand that a response was seen to set. */
export interface SeenCookie extends KnownToken {
  entry: Entry;
  seen: ServerCookie;
}

export function seenCookies({ site }: Scope, entries: Entry[]): SeenCookie[] {
  if (site.cookies.length === 0) return [];
  return entries.flatMap((entry) => {
    if (!entry.cookie || typeof entry.value !== 'string') return [];
    const value = plainValue(entry.value);
    const seen = findCookie(site, fingerprint(value));
    return seen ? { entry, seen, value, length: value.length, fingerprint: seen.fingerprint } : [];
  });
}

/** A cookie that the sign-in gave is a credential once it has gone back, or at once if the sign-in gave nothing else. */
export function credentialCookies(cookies: SeenCookie[], hasOtherTokens: boolean): SeenCookie[] {
  const given = cookies.filter(({ seen }) => seen.role === 'credential');
  const used = given.filter(({ seen }) => seen.timesSent > 0 || !seen.isFromSignIn);
  return used.length > 0 || hasOtherTokens ? used : given;
}

/** Adds those that the detector passed over. It leaves a cookie that holds a token inside it to that token. */
export function addCookieTokens(scope: Scope, detection: Detection, cookies: SeenCookie[]): void {
  for (const { entry, value, fingerprint } of cookies) {
    const isAt = ({ area, key }: { area: string; key: string }): boolean =>
      area === 'cookie' && key === entry.key;
    const isRuledOut =
      detection.ignored.includes(fingerprint) ||
      detection.lookAlikes.some(({ kind, location }) => kind === 'ignored' && isAt(location));
    if (isRuledOut || detection.detected.some(({ token }) => token.locations.some(isAt))) continue;
    const found = asToken(scope, { ...entry, value }, AS_SESSION, 'The server gave it at the sign-in.');
    if (!found) continue;
    detection.detected.push(found);
    detection.lookAlikes = detection.lookAlikes.filter(({ location }) => !isAt(location));
  }
}

/** Only a name as vague as `token` or `session_id` can be overruled. */
function isVaguelyNamed({ token, typing }: Detected, track: Track | undefined): boolean {
  if (token.format !== 'opaque' || typing.basis === 'user' || token.type === 'refresh') return false;
  if (track && !track.doubtful && (track.issuerHost || track.sends.some(({ via }) => via === 'header')))
    return false;
  return token.locations.every(({ place, area, key, path }) => {
    const name = path.split('.').at(-1) || key;
    return place !== 'httpOnlyCookie' && (area === 'page' || readName(name).role !== 'credential');
  });
}

function isCsrfToken({ site }: Scope, { token }: Detected, detection: Detection): boolean {
  const isInForm = token.locations.some(({ area, key }) => area === 'page' && key.startsWith('input['));
  if (!isInForm && !site.csrfValues.includes(token.fingerprint)) return false;
  const isBesideSession = detection.detected.some(
    (other) => other.token !== token && other.token.locations.some(({ cookie }) => cookie),
  );
  // The page that comes next may have no form.
  if (isBesideSession && !site.csrfValues.includes(token.fingerprint))
    site.csrfValues = [...site.csrfValues, token.fingerprint].slice(-20);
  return isBesideSession;
}

function mayBeFromServer({ site }: Scope, { fingerprint, locations }: Token): boolean {
  return (
    site.attempt?.given.includes(fingerprint) === true ||
    findCookie(site, fingerprint) !== undefined ||
    locations.some(({ area }) => area === 'page' || area === 'url')
  );
}

/** No response gave it, and the user is signed in by something else, or not at all. */
function isMadeByScript(scope: Scope, { token, secret }: Detected): boolean {
  const { site, page } = scope;
  const { attempt } = site;
  const { fingerprint, locations } = token;
  if (mayBeFromServer(scope, token)) return false;
  const isScriptCookie = locations.every(({ area, key }) => area === 'cookie' && wasSetByScript(site, key));
  if (!attempt || attempt.outcome === 'none' || attempt.outcome === 'failed')
    return isScriptCookie && !page.hasUnreadResponse;
  const gaveOther =
    cookiesGivenBy(site, attempt).length > 0 || page.tracks.some(({ givenBy }) => givenBy === 'body');
  if (attempt.outcome !== 'seen' || attempt.wasSignedIn || !gaveOther) return false;
  if (locations.some(({ area }) => area === 'cookie') && !isScriptCookie) return false;
  if (shapeOf(secret.value) !== 'uuid') return false;
  return token.type === 'session' || attempt.before.includes(fingerprint) || !page.hasUnreadResponse;
}

/** It was in the page's own code before anyone had signed in. */
function isPublicKey({ site, page }: Scope, { token }: Detected, track: Track | undefined): boolean {
  if (token.format !== 'opaque' || !token.locations.every(({ area }) => area === 'page')) return false;
  if (track?.doubtful) return track.givenBy === undefined;
  const { attempt } = site;
  const precedesSignIn =
    attempt?.outcome === 'seen' && !attempt.wasSignedIn && (page.loadedAt ?? Infinity) < attempt.since;
  return precedesSignIn && !track?.givenBy && token.locations.some(({ key }) => key.startsWith('script'));
}

function lookAlikeKindOf(scope: Scope, found: Detected, detection: Detection): LookAlikeKind | null {
  const track = findTrack(scope.page, found.token.fingerprint);
  if (isPublicKey(scope, found, track)) return 'service-key';
  if (!isVaguelyNamed(found, track)) return null;
  if (isCsrfToken(scope, found, detection)) return 'csrf';
  return isMadeByScript(scope, found) ? 'script-id' : null;
}

/** Moves what only looks like a token to the look-alikes, and gives its fingerprints. */
export function removeLookAlikes(scope: Scope, detection: Detection): string[] {
  const verdicts = detection.detected.map((found) => ({
    found,
    kind: lookAlikeKindOf(scope, found, detection),
  }));
  detection.detected = verdicts.flatMap(({ found, kind }) => (kind ? [] : found));
  return verdicts.flatMap(({ found: { token }, kind }) => {
    const [first] = token.locations;
    if (!kind || !first) return [];
    const { area, key, path, origin } = first;
    detection.lookAlikes.push({
      kind,
      reason: LOOK_ALIKE_REASONS[kind],
      location: { area, key, path, origin },
    });
    // A service's key keeps its track, so that it is not taken for a new token at its next use.
    const track = findTrack(scope.page, token.fingerprint);
    if (kind !== 'service-key') return token.fingerprint;
    if (track) Object.assign(track, { doubtful: true, inMemory: false, stored: false });
    return [];
  });
}
