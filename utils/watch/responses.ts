// Takes a response, with the request that it answers.
import type { HttpResponse } from '../model/event';
import { withoutFragment } from '../model/http';
import { parseUrl, siteOf } from '../model/site';
import { noteDocumentResponse } from './documents';
import { fieldsOf } from './fields';
import { noteText } from './leaks';
import { noteSignOutResponse } from './logout';
import { noteAuthorizationResponse } from './oauth';
import { isNavigation, purposeOf } from './protocol';
import { arrivalOf, isWebUrl, noteArrival } from './requests';
import { noteScriptCookies } from './sent-tokens';
import { noteCookies } from './server-cookies';
import { noteAnswer, noteAnswerBody } from './sign-in-answer';
import { recogniseSignIn } from './sign-in-request';
import type { SignInAttempt } from './site-history';
import { isOwnSite, type RedirectChain, setBounded, type Traffic } from './state';
import { type Exchange, noteTokenResponse } from './token-response';

/** The page needs a moment to store what a response has brought. */
const CHECK_SECONDS = 0.5;
const MAX_REDIRECTS = 50;
/** Two sources' clocks for one request differ by less. */
const SAME_REQUEST_SECONDS = 5;

function exchangeOf(traffic: Traffic, response: HttpResponse, sentAt: number): Exchange {
  const fields = fieldsOf(traffic.request.body);
  const purpose = purposeOf(traffic.url, fields, traffic.request.method);
  const signIn = recogniseSignIn(traffic, fields, purpose);
  const { attempt } = traffic.site;
  // Basic credentials go with every call, and only the first is the sign-in.
  const isSignIn =
    signIn?.method === 'basic' ? attempt?.requestId === traffic.request.id : signIn?.isCertain === true;
  return { ...traffic, fields, purpose, response, sentAt, isSignIn };
}

function noteBody(exchange: Exchange): boolean {
  const { request, response } = exchange;
  const gaveTokens = noteTokenResponse(exchange);
  return (request.kind === 'fetch' && noteText(exchange, response.body, 'response')) || gaveTokens;
}

/** The sign-in that a response answers, at once or along its redirects. */
function attemptOf(
  { site: { attempt }, request }: Traffic,
  chain: RedirectChain | undefined,
): SignInAttempt | null {
  return attempt && (attempt.requestId === request.id || attempt.requestId === chain?.attemptId)
    ? attempt
    : null;
}

function followRedirect(
  traffic: Traffic,
  { redirectTo }: HttpResponse,
  chain: RedirectChain | undefined,
  attempt: SignInAttempt | null,
): boolean {
  const { state, request, url } = traffic;
  const target = parseUrl(redirectTo);
  if (!isWebUrl(target)) return false;
  const crossedSites = chain?.crossedSites === true || siteOf(redirectTo) !== siteOf(url.href);
  const next = {
    firstUrl: chain?.firstUrl ?? url,
    crossedSites,
    attemptId: attempt?.requestId ?? chain?.attemptId ?? null,
  };
  setBounded(state.redirects, withoutFragment(redirectTo), next, MAX_REDIRECTS);
  // Only the redirect shows its fragment. The request that follows shows the rest.
  if (target.hash === '' || !isNavigation(request)) return false;
  const arrival = arrivalOf({
    ...traffic,
    url: target,
    request: { ...request, id: `${request.id} redirect` },
  });
  const isNews = noteArrival(arrival);
  if (arrival.site.attempt?.requestId === arrival.request.id) next.attemptId = arrival.request.id;
  return isNews;
}

/** True when the report may have changed. */
export function noteResponse(traffic: Traffic, response: HttpResponse, sentAt: number): boolean {
  const { state, page, request, at } = traffic;
  if (request.kind === 'asset' || request.method === 'OPTIONS') return false;
  const chain = state.redirects.get(request.url);
  state.redirects.delete(request.url);
  const exchange = exchangeOf(traffic, response, sentAt);
  const arrival = arrivalOf(traffic);
  // A form may be posted to another site, which then sends the user back.
  const attempt = attemptOf(arrival, chain);
  const ownAttempt = attempt ?? attemptOf(traffic, chain);
  const changedCookies = isOwnSite(arrival) && noteCookies(arrival, { response, chain, attempt });
  if (ownAttempt) noteAnswer(attempt ? arrival : traffic, ownAttempt, response);
  if (exchange.purpose === 'authorize') noteAuthorizationResponse(traffic, response, chain);
  if (exchange.purpose === 'sign-out') noteSignOutResponse(traffic, response, changedCookies);
  if (request.kind === 'document') noteDocumentResponse(state, request.url, response);
  else state.schedule.plan(at + CHECK_SECONDS, 'check');
  const mayHoldToken = request.kind === 'fetch' && response.status < 300 && response.status !== 204;
  page.hasUnreadResponse ||= mayHoldToken && response.body === null && isOwnSite(traffic);
  return [
    changedCookies,
    ownAttempt !== null,
    exchange.purpose === 'sign-out',
    request.kind === 'document',
    followRedirect(traffic, response, chain, ownAttempt),
    noteBody(exchange),
    isOwnSite(traffic) && noteScriptCookies(traffic),
  ].includes(true);
}

/** Takes the bodies of a response that another source has told of, or will. */
export function noteRepeatedResponse(traffic: Traffic, response: HttpResponse): boolean {
  const exchange = exchangeOf({ ...traffic, isRetold: true }, response, traffic.at);
  const { attempt } = traffic.site;
  const isAnswer =
    exchange.isSignIn &&
    attempt &&
    Math.abs((attempt.answer?.at ?? attempt.at) - traffic.at) < SAME_REQUEST_SECONDS;
  if (isAnswer && response.body !== null) noteAnswerBody(attempt, response.body);
  return noteBody(exchange) || isAnswer === true;
}
