// Reads a request for tokens and its answer: a sign-in's, a refresh's, or an app's own.
import { detect } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Typing } from '../detect/evidence/classify';
import { redactDetection, redactorFor } from '../detect/redact-detection';
import { resolveConfig } from '../model/config';
import type { HttpResponse } from '../model/event';
import type { JsonObject } from '../model/json';
import { siteOfHost } from '../model/site';
import type { TokenType } from '../model/vocabulary';
import { findInMessage, retype } from './find-tokens';
import { addOnce, type Send, type Track } from './history';
import { noteSend } from './leaks';
import { noteLateTokens, noteSignIn, predatesSignOut } from './logout';
import { grantTypeOf, type Purpose } from './protocol';
import { awaitOutcome, EVIDENCE_SECONDS, markRotated, markUsedAgain, rotatedAt } from './rotation';
import { trackTraffic } from './sent-tokens';
import { addStep } from './site-history';
import { isOwnSite, type Traffic } from './state';
import { learnSlots } from './storage';
import { addEvent, findTrack, trackToken } from './tracks';

const AS_REFRESH: Typing = { type: 'refresh', basis: 'issuer', evidence: 'It was sent to get new tokens.' };
/** The watcher concludes from what a page has not stored or removed only after it has had this long. */
const FOLLOW_UP_SECONDS = 4.2;

/** A request that was answered. */
export interface Exchange extends Traffic {
  fields: JsonObject;
  purpose: Purpose;
  response: HttpResponse;
  /** When the request left. */
  sentAt: number;
  /** It carried a password or the like. */
  isSignIn: boolean;
}

const hasProof = ({ request }: Traffic): boolean => request.headers?.dpop !== undefined;

/** The app may overwrite the token before the next reading, so its place is looked up in the last one. */
function locateInLastReading(exchange: Exchange, used: Track, value: string): void {
  const { state, site, at } = exchange;
  if (used.stored || !state.held) return;
  const { fingerprint, length } = used.token;
  const knownTokens = [{ fingerprint, length, value }];
  const scan = detect(state.held.entries, { now: at, config: resolveConfig({}), knownTokens });
  const found = redactDetection(scan, redactorFor([scan])).detected.find(
    ({ secret }) => secret.value === value,
  );
  if (!found) return;
  trackToken(exchange, found);
  learnSlots(site, used, found.token);
}

const asksForRefresh = ({ url, fields }: Exchange): boolean =>
  /refresh/i.test(`${grantTypeOf(url, fields)} ${url.pathname}${url.search}`);

const asksForTokens = ({ url, fields, isSignIn }: Exchange): boolean =>
  isSignIn || grantTypeOf(url, fields) !== '' || /log_?in|sign[-_]?in/i.test(url.pathname);

/** An app that posts both of its tokens, and not to a refresh, is handing them over. */
function refreshTokenIn(exchange: Exchange): Detected | undefined {
  const { page, url, fields } = exchange;
  const found = findInMessage(exchange, 'token request', fields, `Request to ${url.hostname}`);
  const ofType = (type: TokenType): Detected | undefined =>
    found.find(({ token }) => token.type === type || findTrack(page, token.fingerprint)?.token.type === type);
  const sent = ofType('refresh');
  const access = ofType('access');
  const isHandOver = access !== undefined && access !== sent && !asksForRefresh(exchange);
  return sent && !isHandOver ? retype(sent, AS_REFRESH) : undefined;
}

function noteIssued(exchange: Exchange, found: Detected): Track | undefined {
  const { at, url, fields, isSignIn } = exchange;
  const { type, basis } = found.typing;
  const evidence = `A server issued it under a name that says ${type}.`;
  const issued =
    basis === 'name' || basis === 'agreement' ? retype(found, { type, basis: 'issuer', evidence }) : found;
  const { token } = issued;
  if (token.expiresAt === null && token.lifetime !== null)
    Object.assign(token, { issuedAt: at, expiresAt: at + token.lifetime });
  token.issuer ??= url.origin;
  if (typeof fields.client_id === 'string' && /^[\w.-]{1,100}$/.test(fields.client_id))
    token.clientId ??= fields.client_id;
  // RFC 9449 section 5: it is bound to the proof's key, whatever the `token_type` says of the access token.
  if (token.type === 'refresh' && hasProof(exchange)) token.binding = 'dpop';
  const track = trackTraffic(exchange, issued, true);
  if (!track) return undefined;
  Object.assign(track, { issuerHost: url.hostname, inResponse: true }, isSignIn && { givenBy: 'body' });
  addEvent(track, { at, kind: 'received', detail: siteOfHost(url.hostname) });
  return track;
}

function noteRefresh(exchange: Exchange, sent: Detected, issued: Track[] | null): void {
  const { page, at, sentAt, isRetold } = exchange;
  const known = findTrack(page, sent.token.fingerprint);
  const replacedAt = known && rotatedAt(known);
  // Two requests that cross are no reuse.
  const isUsedAgain = replacedAt !== undefined && !isRetold && sentAt > replacedAt;
  if (replacedAt !== undefined && !isUsedAgain && issued === null) return;
  if (hasProof(exchange)) sent.token.binding = 'dpop';
  const used = trackTraffic(exchange, sent, true);
  if (!used) return;
  noteSend({ ...exchange, at: sentAt, isRefresh: true }, used, 'body');
  used.issuerHost ??= exchange.url.hostname;
  locateInLastReading(exchange, used, sent.secret.value);
  if (isUsedAgain) return markUsedAgain(page, used);
  if (issued === null) return awaitOutcome(page, used, at);
  const successor = issued.find((track) => track !== used && track.token.type === 'refresh');
  if (successor) markRotated(used, successor, at);
  else used.rotation = 'reused';
  page.refresh = null;
}

/** The token went in a header or a cookie. Its successor may come back the same way, so storage decides. */
function noteCarriedRefresh(exchange: Exchange, issued: Track[]): void {
  const { page, at } = exchange;
  const held = page.tracks.filter(
    (track) => track.token.type === 'refresh' && !issued.includes(track) && track.firstSeenAt < at,
  );
  const inHeader = held.filter(
    ({ presentedAt = -Infinity }) => Math.abs(at - presentedAt) <= EVIDENCE_SECONDS,
  );
  const inCookie = held.filter(({ stored, token }) => stored && token.locations.some(({ cookie }) => cookie));
  const used = inHeader.at(-1) ?? (isOwnSite(exchange) && inCookie.length === 1 ? inCookie[0] : undefined);
  if (!used || rotatedAt(used) !== undefined) return;
  const successor = issued.find(({ token }) => token.type === 'refresh');
  if (successor) markRotated(used, successor, at);
  else awaitOutcome(page, used, at);
}

function tokensInResponse(exchange: Exchange, body: string, isForTokens: boolean): Detected[] {
  const source = `Response from ${exchange.url.hostname}`;
  if (isForTokens) return findInMessage(exchange, 'auth response', body, source);
  return findInMessage(exchange, 'response', body, source).filter(({ typing }) =>
    ['name', 'agreement', 'statement'].includes(typing.basis),
  );
}

/** Another site that was just handed the page's token does not become its issuer by calling a path `login`. */
function isIssuer(exchange: Exchange, found: Detected[] | null): boolean {
  const { page, url, fields, isSignIn } = exchange;
  if (grantTypeOf(url, fields) !== '') return true;
  if (isOwnSite(exchange)) return found !== null;
  const isHandedTo = ({ host, via }: Send): boolean => host === url.hostname && via !== 'header';
  return isSignIn || !page.tracks.some(({ sends }) => sends.some(isHandedTo));
}

function addRefreshStep({ site, url, at, isRetold }: Exchange): void {
  const detail = 'The app asked for new tokens.';
  if (!isRetold) addStep(site, { at, kind: 'refresh', host: url.hostname, detail, checks: [] });
}

/** `found` is null when the answer could not be read. */
function noteGrant(exchange: Exchange, sent: Detected | undefined, found: Detected[] | null): void {
  const { state, page, site, url, at, isSignIn } = exchange;
  const isRefresh = sent !== undefined || asksForRefresh(exchange);
  const issued = (found ?? []).flatMap((token) => noteIssued(exchange, token) ?? []);
  if (isRefresh || isIssuer(exchange, found)) addOnce(site.issuerHosts, url.hostname);
  if (sent) noteRefresh(exchange, sent, found && issued);
  else if (isRefresh) noteCarriedRefresh(exchange, issued);
  if (isRefresh) addRefreshStep(exchange);
  state.schedule.plan(at, 'quick');
  state.schedule.plan(at + FOLLOW_UP_SECONDS, 'quick');
  if (predatesSignOut(page, at)) noteLateTokens(page, issued, at);
  else if (isSignIn && issued.length > 0 && at >= (page.refresh?.at ?? 0)) noteSignIn(page);
}

/** An answer shows success by a token that was not sent. Without it, only the request says what it was for. */
function gaveTokens(exchange: Exchange, sent: Detected | undefined, found: Detected[] | null): boolean {
  if (found) return found.some(({ secret }) => !exchange.request.body?.includes(secret.value));
  if (asksForRefresh(exchange)) return true;
  return sent ? exchange.response.status !== 204 : asksForTokens(exchange);
}

/** A list of API keys or an example in the docs is not the user's sign-in, so a plain GET counts only for its session. */
function mayIssue(exchange: Exchange): boolean {
  const { purpose, request, isSignIn } = exchange;
  if (isSignIn || purpose === 'sign-in') return request.method !== 'GET' || isOwnSite(exchange) || isSignIn;
  return purpose === 'other' && request.method === 'POST' && isOwnSite(exchange);
}

/** True when the answer gave tokens. */
export function noteTokenResponse(exchange: Exchange): boolean {
  const { purpose, request, response, isSignIn } = exchange;
  if (request.kind !== 'fetch' || Math.floor(response.status / 100) !== 2 || !mayIssue(exchange))
    return false;
  const isForTokens = isSignIn || (purpose === 'sign-in' && request.method !== 'GET');
  const found = response.body === null ? null : tokensInResponse(exchange, response.body, isForTokens);
  if (!found && !isForTokens) return false;
  const sent = refreshTokenIn(exchange);
  if (!gaveTokens(exchange, sent, found)) return false;
  // One that is told late must not undo what came after it.
  if (found || !predatesSignOut(exchange.page, exchange.at)) noteGrant(exchange, sent, found);
  return true;
}
