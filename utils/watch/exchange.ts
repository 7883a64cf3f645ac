import { detect } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Typing } from '../detect/evidence/classify';
import { redactDetection, redactorFor } from '../detect/redact-detection';
import { resolveConfig } from '../model/config';
import type { JsonObject } from '../model/json';
import type { ExchangeSeen } from '../model/observation';
import { siteOfHost } from '../model/site';
import type { TokenType } from '../model/vocabulary';
import { addOnce, type Track } from './history';
import { noteLateTokens, noteSignIn, predatesSignOut } from './logout';
import { fieldsOf, type Purpose } from './protocol';
import { awaitOutcome, EVIDENCE_SECONDS, markRotated } from './rotation';
import { learnSlots } from './storage';
import { addEvent, findTrack, trackToken } from './tracks';
import { findInMessage, isOwnSite, noteKnownTokens, retype, type Traffic, trackTraffic } from './traffic';

const AS_REFRESH: Typing = { type: 'refresh', basis: 'issuer', evidence: 'It was sent to get new tokens.' };

/** The app may overwrite the token before the next scan, so its place is looked up in the last one. */
function locateInLastScan({ recording, page, at }: Traffic, used: Track, value: string): void {
  if (used.stored || !recording.held) return;
  const { fingerprint, length } = used.token;
  const options = { now: at, config: resolveConfig({}), knownTokens: [{ fingerprint, length, value }] };
  const scan = detect(recording.held.entries, options);
  const found = redactDetection(scan, redactorFor([scan])).detected.find(
    ({ secret }) => secret.value === value,
  );
  if (!found) return;
  trackToken(recording, page, found, at);
  learnSlots(page, used, found.token);
}

/** An app that posts both of its tokens, and not to a refresh, is handing them over. */
function refreshTokenIn(traffic: Traffic, fields: JsonObject): Detected | undefined {
  const found = findInMessage(traffic, 'token request', fields, `Request to ${traffic.url.hostname}`);
  const ofType = (type: TokenType): Detected | undefined =>
    found.find(
      ({ token }) => token.type === type || findTrack(traffic.page, token.fingerprint)?.token.type === type,
    );
  const sent = ofType('refresh');
  const access = ofType('access');
  const isHandOver = access !== undefined && access !== sent && !asksForRefresh(traffic.url, fields);
  return sent && !isHandOver ? retype(sent, AS_REFRESH) : undefined;
}

function noteIssued(
  traffic: Traffic,
  found: Detected,
  request: JsonObject,
  answeredAt: number,
): Track | undefined {
  const { at, url } = traffic;
  const { type, basis } = found.typing;
  const evidence = `A server issued it under a name that says ${type}.`;
  const issued =
    basis === 'name' || basis === 'agreement' ? retype(found, { type, basis: 'issuer', evidence }) : found;
  const { token } = issued;
  if (token.expiresAt === null && token.lifetime !== null)
    Object.assign(token, { issuedAt: at, expiresAt: at + token.lifetime });
  token.issuer ??= url.origin;
  if (
    token.clientId === null &&
    typeof request.client_id === 'string' &&
    /^[\w.-]{1,100}$/.test(request.client_id)
  )
    token.clientId = request.client_id;
  const track = trackTraffic(traffic, issued, true);
  if (!track) return undefined;
  track.issuerHost = url.hostname;
  addEvent(track, { at: answeredAt, kind: 'received', detail: siteOfHost(url.hostname) });
  return track;
}

const wasRotated = ({ events }: Track): boolean => events.some(({ kind }) => kind === 'rotated');

function noteRefresh(traffic: Traffic, sent: Detected, issued: Track[] | null): void {
  const { page, at } = traffic;
  const known = findTrack(page, sent.token.fingerprint);
  if (known && wasRotated(known) && issued === null) return;
  const used = trackTraffic(traffic, sent, true);
  if (!used) return;
  addEvent(used, { at, kind: 'sent', detail: siteOfHost(traffic.url.hostname) });
  locateInLastScan(traffic, used, sent.secret.value);
  if (issued === null) return awaitOutcome(page, used, at);
  const successor = issued.find((track) => track !== used && track.token.type === 'refresh');
  if (successor) markRotated(used, successor, at);
  else used.rotation = 'reused';
  page.refresh = null;
}

/** The token went in a header or a cookie. Its successor may come back the same way, so storage decides. */
function noteCarriedRefresh(traffic: Traffic, issued: Track[], answeredAt: number): void {
  const { page, at } = traffic;
  const held = page.tracks.filter(
    (track) =>
      track.token.type === 'refresh' && !issued.includes(track) && (track.events[0]?.at ?? at) < answeredAt,
  );
  const inHeader = held.filter(
    ({ presentedAt = -Infinity }) => Math.abs(answeredAt - presentedAt) <= EVIDENCE_SECONDS,
  );
  const inCookie = held.filter(({ stored, token }) => stored && token.locations.some(({ cookie }) => cookie));
  const used = inHeader.at(-1) ?? (isOwnSite(traffic) && inCookie.length === 1 ? inCookie[0] : undefined);
  if (!used || wasRotated(used)) return;
  const successor = issued.find(({ token }) => token.type === 'refresh');
  if (successor) markRotated(used, successor, at);
  else awaitOutcome(page, used, at);
}

const asksForTokens = (url: URL, request: JsonObject): boolean =>
  'grant_type' in request || url.searchParams.has('grant_type') || /log_?in|sign[-_]?in/i.test(url.pathname);

const asksForRefresh = (url: URL, request: JsonObject): boolean =>
  /refresh/i.test(`${JSON.stringify(request.grant_type)} ${url.pathname}${url.search}`);

function tokensInResponse(traffic: Traffic, body: string, purpose: Purpose): Detected[] {
  const source = `Response from ${traffic.url.hostname}`;
  if (purpose === 'sign-in') return findInMessage(traffic, 'auth response', body, source);
  return findInMessage(traffic, 'response', body, source).filter(({ typing }) =>
    ['name', 'agreement', 'statement'].includes(typing.basis),
  );
}

interface Grant {
  request: JsonObject;
  /** The refresh token that was sent. */
  sent: Detected | undefined;
  /** Null when the answer could not be read. */
  found: Detected[] | null;
  answeredAt: number;
}

/** A grant that is told of late must not undo a refresh or a sign-out that came after it. */
function noteGrant(traffic: Traffic, { request, sent, found, answeredAt }: Grant): void {
  const { page, url, at } = traffic;
  const isLate = predatesSignOut(page, answeredAt);
  if (isLate && !found) return;
  addOnce(page.issuerHosts, url.hostname);
  const issued = (found ?? []).flatMap((token) => noteIssued(traffic, token, request, answeredAt) ?? []);
  const isRefresh = sent !== undefined || asksForRefresh(url, request);
  if (sent) noteRefresh(traffic, sent, found && issued);
  else if (isRefresh) noteCarriedRefresh(traffic, issued, answeredAt);
  if (isLate) return noteLateTokens(page, issued, at);
  if (!isRefresh && answeredAt >= (page.refresh?.at ?? 0)) noteSignIn(page);
}

/** An answer shows success by a token that was not sent. Without it, only the request says what it was for. */
function gaveTokens({ url }: Traffic, { request, sent, found }: Grant, exchange: ExchangeSeen): boolean {
  if (found) return found.some(({ secret }) => !exchange.requestBody?.includes(secret.value));
  if (asksForRefresh(url, request)) return true;
  return sent ? exchange.status !== 204 : asksForTokens(url, request);
}

export function noteExchange(traffic: Traffic, exchange: ExchangeSeen, purpose: Purpose): boolean {
  const { status, requestBody, responseBody, answeredAt = traffic.at } = exchange;
  if (!['sign-in', 'other'].includes(purpose)) return false;
  const request = fieldsOf(requestBody);
  const mayIssue = purpose === 'sign-in' || isOwnSite(traffic);
  const sent = mayIssue ? refreshTokenIn(traffic, request) : undefined;
  const handedOver = !sent && !('grant_type' in request) && noteKnownTokens(traffic, requestBody, 'body');
  if (!mayIssue || Math.floor(status / 100) !== 2) return handedOver;

  const found = responseBody === undefined ? null : tokensInResponse(traffic, responseBody, purpose);
  const grant = { request, sent, found, answeredAt };
  if ((!found && purpose !== 'sign-in') || !gaveTokens(traffic, grant, exchange)) return handedOver;
  noteGrant(traffic, grant);
  return true;
}
