// Follows the page's known tokens, by their values, into what leaves it and what its scripts are given.
import { fingerprint } from '../detect/fingerprint';
import { redactorFor } from '../detect/redact-detection';
import { siteOfHost } from '../model/site';
import type { Location } from '../model/token';
import { type Field, flattenFields, urlFieldsOf } from './fields';
import { decodingsOf, holdsValue } from './find-value';
import { addFact, addOnce, type PageHistory, type Send, type Track } from './history';
import { noteSendAfterLogout } from './logout';
import { isProtocolParameter } from './protocol';
import { isLongRandom } from './server-cookies';
import { isPasswordField } from './sign-in-request';
import { isOwnSite, type RecentText, type Scope, type WatchState } from './state';
import { addEvent, addLocation } from './tracks';

/** A shorter value could turn up in other data by chance. */
const MIN_LENGTH = 12;
const RECENT = { seconds: 30, texts: 100, characters: 2_000_000 };

export interface Sending extends Scope {
  url: URL;
  isRetold?: boolean;
  isRefresh?: boolean;
}

/** True when it tells something new. That a token was sent once more is not. */
export function noteSend(sending: Sending, track: Track, via: Send['via']): boolean {
  const { page, url, at, isRetold } = sending;
  if (via.endsWith('header') && /refresh/i.test(url.pathname)) track.presentedAt = at;
  if (!isRetold && track.lastSentAt !== at) track.timesSent++;
  track.lastSentAt = Math.max(at, track.lastSentAt ?? at);
  if (!sending.isRefresh && !/refresh/i.test(url.pathname)) track.lastHandedOverAt = at;
  // Rules tell the page's own hosts apart by no more than their site.
  const host = isOwnSite(sending) ? siteOfHost(url.hostname) : url.hostname;
  return [
    addFact(page, track.sends, { host, via }),
    addEvent(track, { at, kind: 'sent', detail: siteOfHost(url.hostname) }),
    noteSendAfterLogout(page, track, at),
    track.timesSent === 2 && track.token.scopes.length > 0,
  ].includes(true);
}

const inUrl = (location: Location): Parameters<typeof addLocation>[1] => ({
  ...location,
  place: 'url',
  layers: [],
});

/** The parameter that holds a value. Empty for the path, and null where the protocol puts it. */
function parameterOf(url: URL, value: string): string | null {
  const field = flattenFields(urlFieldsOf(url)).find((each) => holdsValue(decodingsOf(each.value), value));
  return field && isProtocolParameter(field.name) ? null : (field?.name ?? '');
}

function noteFound(scope: Scope, track: Track, value: string, { url, via, at }: RecentText): boolean {
  if (via === 'response') return !track.inResponse && (track.inResponse = true);
  const isRetold = at < scope.at || ('isRetold' in scope && scope.isRetold === true);
  if (via !== 'url') return noteSend({ ...scope, url, at, isRetold }, track, via);
  const parameter = parameterOf(url, value);
  if (parameter === null) return false;
  const isPlaced = track.token.locations.some(({ area, origin }) => area === 'url' && origin === url.origin);
  const key = redactorFor([], [...scope.state.secrets.values()])(parameter);
  if (!isPlaced) addLocation(track, inUrl({ area: 'url', key, path: '', origin: url.origin }));
  return noteSend({ ...scope, url, at, isRetold }, track, via) || !isPlaced;
}

function search(scope: Scope, tracks: Track[], recent: RecentText): boolean {
  const values = tracks.flatMap((track) => {
    const value = scope.state.secrets.get(track.token.fingerprint)?.value ?? '';
    return track.doubtful || value.length < MIN_LENGTH ? [] : { track, value };
  });
  if (values.length === 0) return false;
  // What the page's own site is sent or answers needs no digging.
  const isPlain = recent.via === 'response' || (recent.via === 'body' && isOwnSite(recent));
  const decodings = isPlain ? [recent.text] : decodingsOf(recent.text);
  return values
    .filter(({ value }) => holdsValue(decodings, value) || recent.text.includes(encodeURIComponent(value)))
    .map(({ track, value }) => noteFound(scope, track, value, recent))
    .includes(true);
}

export function forgetRecent({ recent }: WatchState, now: number): void {
  let characters = recent.reduce((sum, { text }) => sum + text.length, 0);
  while (
    recent[0] &&
    (recent[0].at < now - RECENT.seconds || recent.length > RECENT.texts || characters > RECENT.characters)
  )
    characters -= recent.shift()?.text.length ?? 0;
}

/** Searches a text now, and keeps it for a moment, as a page often uses a token before a reading has found it. */
export function noteText(sending: Sending, text: string | null | undefined, via: RecentText['via']): boolean {
  if (!text || text.length < MIN_LENGTH) return false;
  const { state, page, url, at } = sending;
  const recent = { at, page, text, url, via };
  if (via !== 'body' || !isOwnSite(sending)) state.recent.push(recent);
  return search(sending, page.tracks, recent);
}

/** Those that could be a token. A password is left out, as it must get no fingerprint. */
export const randomUrlFields = (page: PageHistory, url: URL): Field[] =>
  flattenFields(urlFieldsOf(url)).filter(
    (field) => isLongRandom(field.value) && !isProtocolParameter(field.name) && !isPasswordField(page, field),
  );

/** A callback or a redirect can bring a token that only shows what it is later, and in another tab. */
export function noteAddress({ state, site, page }: Scope, url: URL): void {
  for (const { name, value } of randomUrlFields(page, url).filter(
    ({ value }) => !state.passwords.has(value),
  )) {
    const location: Location = { area: 'url', key: redactorFor([])(name), path: '', origin: url.origin };
    addOnce(site.urlValues, { fingerprint: fingerprint(value), location });
  }
}

/** Looks for tokens that have just become known in what came before them. */
export function searchRecent(scope: Scope, tracks: Track[]): void {
  if (tracks.length === 0) return;
  const isOf = (page: PageHistory): boolean => page === scope.page;
  for (const recent of scope.state.recent) if (isOf(recent.page)) search(scope, tracks, recent);
  for (const { fingerprint, location } of scope.site.urlValues) {
    const track = tracks.find(({ token }) => token.fingerprint === fingerprint);
    const isPlaced = track?.token.locations.some(
      ({ area, origin }) => area === 'url' && origin === location.origin,
    );
    if (track && !isPlaced) addLocation(track, inUrl(location));
  }
}
