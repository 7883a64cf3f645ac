// Notices a sign-out, by its request, by its effect or on the user's word, and finds what survives it.
import { fingerprint } from '../detect/fingerprint';
import type { HttpResponse } from '../model/event';
import type { LogoutCheck } from '../model/report';
import type { SignInControls } from '../model/snapshot';
import type { Token } from '../model/token';
import type { TokenType } from '../model/vocabulary';
import { fieldsOf, textOf } from './fields';
import { type Logout, type PageHistory, pageOf, type Track } from './history';
import { asksForSignIn, showsSignedIn } from './page-state';
import { isNavigation, type Purpose } from './protocol';
import { EVIDENCE_SECONDS } from './rotation';
import { addStep } from './site-history';
import type { Scope, Traffic } from './state';
import { forgetMemory } from './tracks';

/** A sign-out that loads no new page is taken as done after this long. */
const SETTLE_SECONDS = 5;
/** An app's last calls, such as to end its push messages, may use the token for this long. */
const LAST_CALLS_SECONDS = 2;
/** A token this much older than the sign-out came before it, even by a wrong clock. */
const CLOCK_LEEWAY = 60;
/** A token that appears this soon after a sign-out may be a guest's. */
const GUEST_SECONDS = 10;
/** A change this long before a sign-out was noticed can be its doing. */
const EFFECT_SECONDS = 30;
const MAX_KNOWN = 500;
const GRANTED = new Set<TokenType>(['access', 'id', 'refresh']);

const withTokens = (known: string[], tokens: Token[]): string[] =>
  [...new Set([...known, ...tokens.map(({ fingerprint }) => fingerprint)])].slice(0, MAX_KNOWN);

function knownTokens({ page, state }: Scope): string[] {
  const stored = (state.held?.tokens ?? []).filter(({ locations }) =>
    locations.some(({ origin }) => origin === page.origin),
  );
  return withTokens(
    [],
    [...page.tracks.filter(({ doubtful }) => !doubtful).map(({ token }) => token), ...stored],
  );
}

/** The cookies that the sign-out itself put in the old ones' place are the next guest's. */
function takeGuestCookies({ site, page, at }: Scope): string[] {
  const since = page.signOutRequest?.at ?? at - EFFECT_SECONDS;
  const replacements = site.cookies.filter(
    (cookie) => !cookie.isFromSignIn && cookie.at >= since && (cookie.mayEndSession || page.signOutRequest),
  );
  for (const cookie of replacements) cookie.role = 'guest';
  return replacements.map(({ fingerprint }) => fingerprint);
}

function survivorsSoFar({ logout, tracks }: PageHistory): Logout['earlierSurvivors'] {
  const latest = logout?.closed
    ? logout.survivors.map((survivor) => [survivor, logout.appShows] as const)
    : [];
  const all = [...Object.entries(logout?.earlierSurvivors ?? {}), ...latest];
  return Object.fromEntries(
    all.filter(([survivor]) => tracks.some(({ token }) => token.fingerprint === survivor)),
  );
}

function planChecks({ state, page, at }: Scope, noticedBy: LogoutCheck['noticedBy']): void {
  state.schedule.plan(at, 'thorough');
  if (noticedBy !== 'user') state.schedule.plan(at + SETTLE_SECONDS, 'quick');
  else if (page.logout && mayStillSend(page, at)) state.schedule.plan(at + LAST_CALLS_SECONDS, 'quick');
}

/** One sign-out is often noticed in several ways. */
function isSameLogout(
  logout: Logout,
  { signOutRequest }: PageHistory,
  noticedBy: Logout['noticedBy'],
): boolean {
  if (logout.closed) return false;
  // A second trip to the provider shows that the user had signed in again, unseen.
  if (noticedBy === 'end-session-request')
    return logout.state !== 'checked' || logout.noticedBy !== noticedBy;
  return noticedBy !== 'user' || signOutRequest !== null || logout.noticedBy === 'effect';
}

export function beginLogout(scope: Scope, noticedBy: LogoutCheck['noticedBy'], host?: string): void {
  const { page, site, at } = scope;
  const { logout, signOutRequest } = page;
  const guests = takeGuestCookies(scope);
  const before = (signOutRequest?.known ?? knownTokens(scope)).filter((known) => !guests.includes(known));
  const followsRefresh = page.refresh !== null && at <= page.refresh.at + EVIDENCE_SECONDS;
  const reachedIssuer = signOutRequest?.reachedIssuer === true;
  page.refresh = null;
  forgetMemory(page, at);
  if (logout && isSameLogout(logout, page, noticedBy)) {
    logout.before = [...new Set([...before, ...logout.before])].slice(0, MAX_KNOWN);
    logout.reachedIssuer ||= reachedIssuer;
    if (noticedBy === 'user') logout.finishedAt ??= at;
    // The surer way of noticing names it.
    if (logout.noticedBy === 'effect' || logout.noticedBy === 'sign-out-request')
      logout.noticedBy = noticedBy;
    return planChecks(scope, noticedBy);
  }
  page.logout = {
    state: 'pending',
    at,
    noticedBy,
    survivors: [],
    sentAfter: [],
    entries: [],
    before,
    earlierSurvivors: survivorsSoFar(page),
    followsRefresh,
    finishedAt: noticedBy === 'user' ? at : null,
    appShows: 'unknown',
    reachedIssuer,
    closed: false,
  };
  site.signedOutAt = at;
  const detail = noticedBy === 'user' ? 'You said that you signed out.' : 'The user signed out.';
  addStep(site, { at, kind: 'sign-out', host: host ?? new URL(page.origin).hostname, detail, checks: [] });
  planChecks(scope, noticedBy);
}

/** Fixes what counts as "before", as a server may hand out a guest's cookie before the user confirms. */
export function noteSignOutRequest(traffic: Traffic, purpose: Purpose): void {
  const { state, page, site, request, url, at } = traffic;
  // One sign-out makes several requests, and the first marks its start.
  if (!page.signOutRequest || at > page.signOutRequest.at + GUEST_SECONDS) {
    page.signOutRequest = { at, known: knownTokens(traffic), reachedIssuer: false };
    forgetMemory(page, at);
  }
  const isIssuer = site.issuerHosts.includes(url.hostname);
  const namesSession = Boolean(request.headers?.authorization ?? request.cookies ?? request.body);
  page.signOutRequest.reachedIssuer ||=
    purpose === 'end-session' || (purpose === 'sign-out' && isIssuer && namesSession);
  if (purpose === 'revoke') {
    page.revocationSeen = true;
    const revoked = fingerprint(textOf(fieldsOf(request.body).token));
    page.signOutRequest.revokedOwnToken ||= page.signOutRequest.known.includes(revoked);
  }
  if (purpose !== 'end-session') return;
  if (url.origin !== page.origin) pageOf(state.history, url.href).isProvider = true;
  beginLogout(traffic, 'end-session-request', url.hostname);
}

/** A page that is only opened may ask the user to confirm, so it must redirect or change a cookie to count. */
export function noteSignOutResponse(
  traffic: Traffic,
  { status, redirectTo }: HttpResponse,
  changedCookies: boolean,
): void {
  const { page, request, url } = traffic;
  const hasActed =
    request.method !== 'GET' ||
    (isNavigation(request) ? redirectTo !== '' || changedCookies : changedCookies);
  if (status < 400 && hasActed && page.signOutRequest?.known.length)
    beginLogout(traffic, 'sign-out-request', url.hostname);
}

/** A credential went, and the page no longer shows the user. Either alone has other causes. */
export function noticeEffect(scope: Scope, controls: SignInControls | undefined, hasTokens: boolean): void {
  const { page, at } = scope;
  const { removedAt, logout, showedSignedInAt } = page;
  if (removedAt === null || at > removedAt + EFFECT_SECONDS || (logout && !logout.closed)) return;
  const stoppedShowing =
    controls?.hasSignOut === false && showedSignedInAt !== null && at < showedSignedInAt + EFFECT_SECONDS;
  if (controls ? !asksForSignIn(controls) && !(stoppedShowing && !hasTokens) : hasTokens) return;
  page.removedAt = null;
  beginLogout(scope, 'effect');
}

/**
 * Whether the user meant to sign out. Tokens that merely went may have expired. An app that revokes its token and
 * loads a new page may sign in again before any reading shows the effect.
 */
export function hasAskedToSignOut({ page: { logout, signOutRequest, loadedAt }, at }: Scope): boolean {
  if (logout && !logout.closed && logout.noticedBy !== 'effect') return true;
  if (!signOutRequest?.revokedOwnToken) return false;
  return (loadedAt ?? 0) > signOutRequest.at && at < signOutRequest.at + EFFECT_SECONDS;
}

/** News from before a sign-out must not pass for a sign-in after it. */
export function predatesSignOut({ signOutRequest, logout }: PageHistory, at: number): boolean {
  return at < (signOutRequest?.at ?? logout?.at ?? 0);
}

/** Tokens that were issued before a sign-out, but told of after it. */
export function noteLateTokens(page: PageHistory, issued: Track[], at: number): void {
  const { signOutRequest, logout } = page;
  const tokens = issued.map(({ token }) => token);
  if (signOutRequest) signOutRequest.known = withTokens(signOutRequest.known, tokens);
  if (logout) logout.before = withTokens(logout.before, tokens);
  forgetMemory(page, at);
}

export function noteSignIn(page: PageHistory): void {
  Object.assign(page, { refresh: null, signOutRequest: null, removedAt: null });
  if (!page.logout) page.revocationSeen = false;
  else if (page.logout.state === 'checked') page.logout.closed = true;
  else page.logout = null;
}

/** A sign-in that traffic did not show still shows in storage. */
export function noteNewTokens({ page, at }: Scope, added: Token[]): void {
  const { signOutRequest, logout } = page;
  const since = signOutRequest ?? (logout && !logout.closed ? { at: logout.at, known: logout.before } : null);
  if (!since || logout?.state === 'pending') return;
  const isUsers = ({ fingerprint, type }: Token): boolean =>
    !since.known.includes(fingerprint) &&
    (type === 'refresh' || type === 'id' || at > since.at + GUEST_SECONDS);
  if (added.some(isUsers)) noteSignIn(page);
}

const lastCallsEnd = ({ at, finishedAt }: Logout): number =>
  Math.min(at + LAST_CALLS_SECONDS, finishedAt ?? Infinity);

/** True when it shows a survivor. */
export function noteSendAfterLogout(
  { logout }: PageHistory,
  { token: { fingerprint } }: Track,
  at: number,
): boolean {
  if (!logout || logout.closed || at <= lastCallsEnd(logout)) return false;
  if (!logout.before.includes(fingerprint) || logout.sentAfter.includes(fingerprint)) return false;
  logout.sentAfter.push(fingerprint);
  logout.survivors = [...new Set([...logout.survivors, fingerprint])];
  return true;
}

/** Only its use shows a token that stays in memory, so the page gets a moment to use it. */
export function mayStillSend({ logout, tracks, loadedAt }: PageHistory, now: number): boolean {
  if (!logout || logout.closed || logout.finishedAt === null || (loadedAt ?? 0) > logout.at) return false;
  const wasInMemory = ({ token, sends }: Track): boolean =>
    sends.some(({ via }) => via.endsWith('header')) &&
    logout.before.includes(token.fingerprint) &&
    token.locations.every(({ area }) => area === 'memory' || area === 'url');
  return (
    now < logout.finishedAt + LAST_CALLS_SECONDS && logout.sentAfter.length === 0 && tracks.some(wasInMemory)
  );
}

/** The page that made the sign-out can show anything. Only a new document shows what the server thinks. */
function noteWhatAppShows(scope: Scope, logout: Logout, controls: SignInControls | undefined): void {
  const { page, site } = scope;
  if (asksForSignIn(controls)) logout.appShows = 'sign-in-form';
  if (!showsSignedIn(controls) || (page.loadedAt ?? 0) < logout.at) return;
  const isSigningIn = (site.attempt?.at ?? 0) > logout.at && site.attempt?.isCertain;
  if (isSigningIn) return;
  logout.appShows = 'signed-in';
  // It was a guess, and the page has just refuted it.
  if (logout.noticedBy !== 'effect') return;
  page.logout = null;
  site.signedOutAt = null;
  site.steps = site.steps.filter(({ kind, at }) => kind !== 'sign-out' || at !== logout.at);
}

/** Survivors are counted anew at each reading, since an app may clean up a moment after it loads. */
export function checkLogout(scope: Scope, stored: Token[], controls: SignInControls | undefined): void {
  const { page, at } = scope;
  const { logout } = page;
  if (
    !logout ||
    logout.closed ||
    at < logout.at ||
    (logout.finishedAt === null && at < logout.at + SETTLE_SECONDS)
  )
    return;
  noteWhatAppShows(scope, logout, controls);
  const isOlder = ({ issuedAt, type }: Token): boolean =>
    (issuedAt !== null && issuedAt < logout.at - CLOCK_LEEWAY) ||
    (logout.followsRefresh && GRANTED.has(type));
  if (logout.state === 'pending') logout.before = withTokens(logout.before, stored.filter(isOlder));
  // The session lives on, although its cookie may have a new value.
  if (logout.appShows === 'signed-in')
    logout.before = withTokens(
      logout.before,
      stored.filter(({ type }) => type === 'session'),
    );
  const before = new Set(logout.before);
  logout.state = 'checked';
  const survivors = stored.filter(({ fingerprint }) => before.has(fingerprint));
  logout.survivors = withTokens(logout.sentAfter, survivors);
  logout.entries = survivors.flatMap(({ locations: [first] }) => (first ? `${first.area} ${first.key}` : []));
}
