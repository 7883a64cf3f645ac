import { detect } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Typing } from '../detect/evidence/classify';
import { redactDetection, redactorFor } from '../detect/redact-detection';
import { resolveConfig } from '../model/config';
import type { JsonObject } from '../model/json';
import type { ExchangeSeen } from '../model/observation';
import { siteOfHost } from '../model/site';
import { addOnce, type Track } from './history';
import { noteLateTokens, noteSignIn, predatesSignOut } from './logout';
import { fieldsOf, type Purpose } from './protocol';
import { awaitOutcome, markRotated } from './rotation';
import { learnSlots } from './storage';
import { addEvent, findTrack, trackToken } from './tracks';
import { findInMessage, isOwnSite, noteSend, retype, type Traffic, trackTraffic } from './traffic';

const AS_REFRESH: Typing = { type: 'refresh', basis: 'issuer', evidence: 'It was sent to get new tokens.' };

/** The app may overwrite the token before the next scan, so its place is looked up in the last one. */
function locateInLastScan({ recording, page, at }: Traffic, used: Track, value: string): void {
  if (used.stored || !recording.held) return;
  const { fingerprint, length } = used.token;
  const options = { now: at, config: resolveConfig({}), sought: [{ fingerprint, length, value }] };
  const scan = detect(recording.held.entries, options);
  const found = redactDetection(scan, redactorFor([scan])).detected.find(
    ({ secret }) => secret.value === value,
  );
  if (!found) return;
  trackToken(recording, page, found, at);
  learnSlots(page, used, found.token);
}

function refreshTokenIn(traffic: Traffic, fields: JsonObject): Detected | undefined {
  const found = findInMessage(traffic, 'token request', fields, `Request to ${traffic.url.hostname}`);
  const typeOf = ({ token }: Detected): string =>
    findTrack(traffic.page, token.fingerprint)?.token.type ?? token.type;
  const sent = found.find(
    (candidate) => candidate.token.type === 'refresh' || typeOf(candidate) === 'refresh',
  );
  return sent && retype(sent, AS_REFRESH);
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
  if (track) addEvent(track, { at: answeredAt, kind: 'received', detail: siteOfHost(url.hostname) });
  return track;
}

/** A known token in the body of any other POST is being handed over. */
function noteBody(traffic: Traffic, body: string | undefined): boolean {
  if (body === undefined) return false;
  return traffic.page.tracks
    .filter(({ token, doubtful }) => {
      const value = doubtful ? undefined : traffic.recording.secrets.get(token.fingerprint)?.value;
      return (
        value !== undefined &&
        value.length >= 12 &&
        (body.includes(value) || body.includes(encodeURIComponent(value)))
      );
    })
    .map((track) => noteSend(track, traffic, 'body'))
    .includes(true);
}

function noteRefresh(traffic: Traffic, sent: Detected, issued: Track[] | null): void {
  const { page, at } = traffic;
  const alreadyAnswered = findTrack(page, sent.token.fingerprint)?.events.some(
    ({ kind }) => kind === 'rotated',
  );
  if (alreadyAnswered && issued === null) return;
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

const asksForTokens = (url: URL, request: JsonObject): boolean =>
  'grant_type' in request || url.searchParams.has('grant_type') || /log_?in|sign[-_]?in/i.test(url.pathname);

const asksForRefresh = (url: URL, request: JsonObject): boolean =>
  /refresh/i.test(`${JSON.stringify(request.grant_type)} ${url.pathname}${url.search}`);

function tokensInResponse(traffic: Traffic, body: string | undefined, purpose: Purpose): Detected[] {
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
  if (sent) noteRefresh(traffic, sent, found && issued);
  if (isLate) return noteLateTokens(page, issued, at);
  if (!sent && !asksForRefresh(url, request) && answeredAt >= (page.refresh?.at ?? 0)) noteSignIn(page);
}

export function noteExchange(traffic: Traffic, exchange: ExchangeSeen, purpose: Purpose): boolean {
  const { status, requestBody, responseBody, answeredAt = traffic.at } = exchange;
  if (!['sign-in', 'other'].includes(purpose)) return false;
  const request = fieldsOf(requestBody);
  const mayIssue = purpose === 'sign-in' || isOwnSite(traffic);
  const sent = mayIssue ? refreshTokenIn(traffic, request) : undefined;
  const handedOver = !sent && !('grant_type' in request) && noteBody(traffic, requestBody);
  if (!mayIssue || Math.floor(status / 100) !== 2) return handedOver;

  const found = tokensInResponse(traffic, responseBody, purpose);
  // Without the answer, only a grant or a sign-in path says that tokens came back.
  const succeeded = responseBody === undefined ? purpose === 'sign-in' : found.length > 0;
  if (!succeeded || (!sent && found.length === 0 && !asksForTokens(traffic.url, request))) return handedOver;

  noteGrant(traffic, { request, sent, found: responseBody === undefined ? null : found, answeredAt });
  return true;
}
