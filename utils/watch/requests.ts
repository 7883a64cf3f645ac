// Takes a request as it leaves.
import { fingerprint } from '../detect/fingerprint';
import { parseUrl, siteOf } from '../model/site';
import type { HttpRequest } from '../model/event';
import type { JsonObject } from '../model/json';
import type { StepCheck } from '../model/report';
import { fieldsOf, flattenFields } from './fields';
import { CARRIED } from './guests';
import { addOnce } from './history';
import { noteAddress, noteText } from './leaks';
import { hasAskedToSignOut, noteSignOutRequest } from './logout';
import { check, checkClientRequest, noteAuthorizationRequest, recogniseCallback } from './oauth';
import { keepPassword } from './passwords';
import { grantTypeOf, isNavigation, isSignOut, type Purpose, purposeOf } from './protocol';
import { noteHeaders, noteUrl } from './sent-tokens';
import { isLongRandom } from './server-cookies';
import { beginAttempt, conclude } from './sign-in';
import { recogniseSignIn } from './sign-in-request';
import { addStep } from './site-history';
import { isOwnSite, scopeOf, type Traffic, type WatchState } from './state';

export const isWebUrl = (url: URL | null): url is URL =>
  url !== null && /^(?:https?|wss?):$/.test(url.protocol);

/** Null for what another site's frame does. A tab with no page yet belongs to where it is going. */
export function trafficOf(
  state: WatchState,
  request: HttpRequest,
  pageUrl: string,
  at: number,
): Traffic | null {
  const url = parseUrl(request.url);
  const hasPage = /^https?:/.test(pageUrl);
  if (!isWebUrl(url) || (!hasPage && request.kind !== 'document')) return null;
  const frameSite = siteOf(request.initiator ?? '');
  // A provider's frame can post a callback to the app.
  const isOwn =
    frameSite === '' ||
    frameSite === siteOf(pageUrl) ||
    (request.kind === 'frame' && siteOf(request.url) === siteOf(pageUrl));
  return isOwn ? { ...scopeOf(state, hasPage ? pageUrl : request.url, at), request, url } : null;
}

/** A top-level navigation is also the business of the page that it leads to. */
export function arrivalOf(traffic: Traffic): Traffic {
  const { state, page, request, url, at } = traffic;
  return request.kind === 'document' && url.origin !== page.origin
    ? { ...traffic, ...scopeOf(state, url.href, at) }
    : traffic;
}

/** Takes an address that a tab or a frame is sent to: in a request, in a redirect, or as its document. */
export function noteArrival(arrival: Traffic, fields: JsonObject = {}): boolean {
  const { site, page, url } = arrival;
  if (!isOwnSite(arrival)) return false;
  const callback =
    site.attempt?.requestId === arrival.request.id
      ? null
      : recogniseCallback(arrival, fields, purposeOf(url, fields));
  if (
    callback &&
    callback.outcome !== 'needs-user' &&
    beginAttempt(arrival, { method: 'callback', isCertain: true }) &&
    site.attempt
  ) {
    if (callback.outcome === 'refused')
      conclude(arrival, site.attempt, site.attempt.wasSignedIn ? 'none' : 'failed', true);
    else page.silentSignIn ||= callback.isSilent && hasAskedToSignOut(arrival);
  }
  noteAddress(arrival, url);
  return noteUrl(arrival) || callback !== null;
}

function noteCredentials(traffic: Traffic, fields: JsonObject, purpose: Purpose): boolean {
  const { site, url, at } = traffic;
  const checks: StepCheck[] = checkClientRequest(traffic, fields, purpose);
  const signIn =
    isSignOut(purpose) || (purpose === 'authorize' && traffic.request.method === 'GET')
      ? null
      : recogniseSignIn(traffic, fields, purpose);
  for (const password of signIn?.passwords ?? []) keepPassword(traffic, password, flattenFields(fields));
  if (signIn?.method === 'password')
    checks.push(check(site, { kind: 'password-in-url', host: url.hostname }, !signIn.hasPasswordInUrl));
  const hasBegun = signIn !== null && beginAttempt(traffic, signIn);
  if (hasBegun && signIn.isCertain) {
    const kind = grantTypeOf(url, fields) ? 'token-request' : 'credentials';
    addStep(site, { at, kind, host: url.hostname, detail: `${CARRIED[signIn.method]}.`, checks });
  }
  return hasBegun || checks.some(({ outcome }) => outcome === 'failed');
}

/** A form that the browser submits holds its hidden fields. */
function noteFormFields({ site, request }: Traffic, fields: JsonObject): void {
  if (!isNavigation(request)) return;
  for (const { name, value } of flattenFields(fields))
    if (/^_?token$|csrf|xsrf/i.test(name) && isLongRandom(value))
      addOnce(site.csrfValues, fingerprint(value));
}

function notePurpose(traffic: Traffic, fields: JsonObject, purpose: Purpose): boolean {
  const { site, url } = traffic;
  if (purpose === 'authorize') noteAuthorizationRequest(traffic, fields);
  if (!isSignOut(purpose)) return purpose === 'authorize';
  // With the sign-in missed, the host that revokes a token is the best guess at its issuer.
  if (purpose === 'revoke' && site.issuerHosts.length === 0 && !site.signIn)
    site.issuerHosts.push(url.hostname);
  noteSignOutRequest(traffic, purpose);
  return true;
}

function noteCalledHost(traffic: Traffic): boolean {
  const { page, request, url } = traffic;
  const isCall =
    request.kind !== 'document' && isOwnSite(traffic) && url.hostname !== new URL(page.origin).hostname;
  return isCall && addOnce(page.calledHosts, url.hostname);
}

/** Whether a token in its address is the doing of the page that sends it. `noteArrival` takes the rest. */
function isSendersUrl(traffic: Traffic, arrival: Traffic): boolean {
  const { state, page, request } = traffic;
  if (arrival === traffic) return !isNavigation(request) || !isOwnSite(traffic);
  // What a provider's redirect holds is the app's, and no leak of the provider's.
  return !page.isProvider && !state.redirects.has(request.url);
}

/** A token request goes to the issuer, which its answer shows, and so does an ID token at a sign-out. */
const isForIssuer = (url: URL, fields: JsonObject, purpose: Purpose): boolean =>
  grantTypeOf(url, fields) !== '' || (purpose === 'end-session' && 'id_token_hint' in fields);

/** True when the report may have changed. */
export function noteRequest(traffic: Traffic): boolean {
  const { request, url } = traffic;
  if (request.kind === 'asset') return noteUrl(traffic);
  if (request.method === 'OPTIONS') return false;
  const fields = fieldsOf(request.body);
  const purpose = purposeOf(url, fields, request.method);
  const arrival = arrivalOf(traffic);
  const isGet = request.method === 'GET';
  if (isOwnSite(traffic)) noteFormFields(traffic, fields);
  // In this order, as a posted password must be known before anything takes the fingerprint of a value.
  return [
    isNavigation(request) && isGet && noteArrival(arrival, fields),
    noteCredentials(isGet ? arrival : traffic, fields, purpose),
    isNavigation(request) && !isGet && noteArrival(arrival, fields),
    noteCalledHost(traffic),
    isSendersUrl(traffic, arrival) && noteUrl(traffic),
    noteHeaders(traffic),
    !isForIssuer(url, fields, purpose) && noteText(traffic, request.body, 'body'),
    notePurpose(traffic, fields, purpose),
  ].includes(true);
}
