// Follows a sign-in from its request to its outcome.
import type { SignInControls } from '../model/snapshot';
import type { Token } from '../model/token';
import { noteSignIn } from './logout';
import { asksForSignIn, showsSignedIn } from './page-state';
import { isNavigation } from './protocol';
import { doubtGuests } from './server-cookies';
import {
  isSignedIn,
  OUTCOME_SECONDS,
  type ServerCookie,
  type SignInAttempt,
  type SiteHistory,
} from './site-history';
import type { Scope, Traffic } from './state';

/** An app has acted on the answer by then: it shows the user, or its form again. */
export const SETTLE_SECONDS = 1;
const NEXT_STEP_SECONDS = 120;

/** A guess must not push a real sign-in aside, and a page that uses Basic credentials sends them with each call. */
function isRedundant(
  { site, page, at }: Traffic,
  next: Pick<SignInAttempt, 'method' | 'isCertain'>,
): boolean {
  const { attempt, signIn } = site;
  if (next.method === 'basic' && isSignedIn(site) && signIn?.method === 'basic') return true;
  if (next.isCertain) return false;
  if (isSignedIn(site) && !asksForSignIn(page.controls)) return true;
  return attempt !== null && attempt.isCertain && !attempt.isFinal && at < attempt.at + OUTCOME_SECONDS;
}

/** False when the request starts no attempt. */
export function beginAttempt(traffic: Traffic, kind: Pick<SignInAttempt, 'method' | 'isCertain'>): boolean {
  const { state, page, site, request, url, at } = traffic;
  const last = site.attempt;
  if (last?.requestId === request.id || isRedundant(traffic, kind)) return false;
  const continues =
    last?.isCertain &&
    kind.isCertain &&
    last.method !== kind.method &&
    last.outcome !== 'failed' &&
    at < last.at + NEXT_STEP_SECONDS &&
    last.at > (site.signedOutAt ?? -Infinity);
  const earlier = page.tracks
    .filter(({ firstSeenAt }) => firstSeenAt < at)
    .map(({ token }) => token.fingerprint);
  const first = continues ? last : { since: at, before: earlier, wasSignedIn: showsSignedIn(page.controls) };
  site.attempt = {
    method: kind.method,
    isCertain: kind.isCertain,
    requestId: request.id,
    host: url.hostname,
    at,
    since: first.since,
    before: first.before,
    wasSignedIn: first.wasSignedIn,
    tab: state.history.startedAt,
    isNavigation: isNavigation(request),
    passwordFields: page.controls?.passwordFields ?? null,
    given: [],
    answer: null,
    outcome: 'pending',
    isFinal: false,
    isRenewed: null,
  };
  state.schedule.plan(at + OUTCOME_SECONDS, 'quick');
  return true;
}

export const cookiesGivenBy = ({ cookies }: SiteHistory, { since }: SignInAttempt): ServerCookie[] =>
  cookies.filter(({ isFromSignIn, at }) => isFromSignIn && at >= since);

export function conclude(
  scope: Scope,
  attempt: SignInAttempt,
  outcome: SignInAttempt['outcome'],
  isFinal: boolean,
): void {
  const { site, page } = scope;
  const earlier = attempt.outcome;
  Object.assign(attempt, { outcome, isFinal });
  if (outcome === earlier) return;
  const given = cookiesGivenBy(site, attempt);
  if (outcome === 'seen') {
    // A guest's cookie that the sign-in did not replace may now be the user's.
    const replaced = new Set(given.map(({ name }) => name));
    for (const cookie of site.cookies)
      if (cookie.role === 'guest' && !replaced.has(cookie.name)) cookie.role = 'unknown';
    for (const cookie of given) cookie.role = 'credential';
    site.failure = null;
    site.signIn = { at: attempt.at, method: attempt.method };
    noteSignIn(page);
  } else if (outcome === 'unclear') doubtGuests(site);
  else if (outcome === 'failed') {
    for (const cookie of given) cookie.role = 'guest';
    site.failure = { method: attempt.method, wasRefused: attempt.answer?.isRefused !== false };
    if (site.signIn && site.signIn.at >= attempt.since) site.signIn = null;
  }
}

export interface SignInEvidence {
  controls: SignInControls | undefined;
  isLoading: boolean;
  tokens: Token[];
  /** Those that name a user, or whose name says so. */
  userTokens: Token[];
  sessionCookies: Token[];
}

function showsFormAgain({ passwordFields: before }: SignInAttempt, controls: SignInControls): boolean {
  const isSame = (name: string): boolean => !before?.length || before.includes(name);
  return controls.passwordFields.some(isSame) && !showsSignedIn(controls);
}

/** A page may show neither control once the user is in, as when its sign-out is in a closed menu. */
function hasPassedForm(
  { method, isCertain, isNavigation, answer, outcome }: SignInAttempt,
  gaveCookie: boolean,
  isSettled: boolean,
): boolean {
  if (gaveCookie) return isCertain || method === 'form';
  // A page that answers the form itself may only say that the password was wrong.
  const hasMovedOn = !isNavigation || answer?.wasRedirected === true;
  return isSettled && isCertain && hasMovedOn && method === 'password' && outcome !== 'failed';
}

/** Null while the page has not shown enough. */
function outcomeShown(
  attempt: SignInAttempt,
  controls: SignInControls,
  gaveCookie: boolean,
  isSettled: boolean,
): SignInAttempt['outcome'] | null {
  const { isCertain, wasSignedIn, outcome } = attempt;
  if (showsFormAgain(attempt, controls)) {
    if (!isSettled) return null;
    return isCertain && !wasSignedIn ? 'failed' : 'none';
  }
  if (controls.hasSignOut) return wasSignedIn && !(gaveCookie && isCertain) ? 'none' : 'seen';
  if (!controls.hasSignIn && hasPassedForm(attempt, gaveCookie, isSettled)) return 'seen';
  if (!isSettled || outcome === 'failed') return null;
  return controls.hasSignIn && !isCertain ? 'none' : 'unclear';
}

/** Where the page cannot be looked at, as in a recorded visit or from another tab. */
function outcomeOfTraffic(
  { isCertain, isNavigation, answer }: SignInAttempt,
  gaveCookie: boolean,
): 'seen' | null {
  return isCertain && gaveCookie && (answer?.wasRedirected || !isNavigation) ? 'seen' : null;
}

function outcomeOf(
  { state, page, site, at }: Scope,
  attempt: SignInAttempt,
  evidence: SignInEvidence,
): SignInAttempt['outcome'] | null {
  const { controls, isLoading } = evidence;
  const { answer } = attempt;
  if (!answer || at < answer.at) return null;
  if (answer.isRefused) return 'none';
  const gaveCookie = cookiesGivenBy(site, attempt).length > 0;
  const isOwnTab = attempt.tab === state.history.startedAt;
  if (!controls) return isLoading ? null : outcomeOfTraffic(attempt, gaveCookie);
  if (!isOwnTab) return showsFormAgain(attempt, controls) ? null : outcomeOfTraffic(attempt, gaveCookie);
  // The old document still shows the form while the new one is on its way.
  const awaitsDocument =
    attempt.isNavigation && (page.loadedAt ?? 0) < attempt.at && showsFormAgain(attempt, controls);
  if (isLoading && !controls.hasSignOut) return null;
  const wait = awaitsDocument ? 3 * SETTLE_SECONDS : SETTLE_SECONDS;
  if (at < answer.at + wait) state.schedule.plan(answer.at + wait, 'quick');
  return outcomeShown(attempt, controls, gaveCookie, at >= answer.at + wait);
}

/** Only an answer that was seen whole shows that nothing was renewed. */
function noteRenewal(
  site: SiteHistory,
  attempt: SignInAttempt,
  { sessionCookies, tokens }: SignInEvidence,
): void {
  const { answer, before, outcome, wasSignedIn } = attempt;
  const isNew =
    cookiesGivenBy(site, attempt).length > 0 ||
    tokens.some(({ fingerprint }) => !before.includes(fingerprint));
  const isKept =
    outcome === 'seen' &&
    !wasSignedIn &&
    answer?.showedBody &&
    answer.showedCookies &&
    sessionCookies.length > 0;
  attempt.isRenewed = isNew || (isKept ? false : null);
  const sessions = sessionCookies.map(({ fingerprint }) => fingerprint);
  if (attempt.isRenewed === false) site.keptSessions = sessions;
  else if (!wasSignedIn) site.keptSessions = site.keptSessions.filter((kept) => !sessions.includes(kept));
}

const isFollowedBySignOut = ({ site, page }: Scope, { at }: SignInAttempt): boolean =>
  Math.max(page.signOutRequest?.at ?? 0, site.signedOutAt ?? 0) > at;

/** Weighs the last attempt against a reading. An outcome may change for a while, as a page draws itself late. */
export function weighAttempt(scope: Scope, evidence: SignInEvidence): void {
  const { site, at } = scope;
  const { attempt } = site;
  if (!attempt || at < attempt.at) return;
  const isRecent = at < attempt.at + OUTCOME_SECONDS;
  const isNew = ({ fingerprint }: Token): boolean => !attempt.before.includes(fingerprint);
  const gaveToken = !attempt.answer?.isRefused && evidence.userTokens.some(isNew);
  if (gaveToken) noteRenewal(site, attempt, evidence);
  if (attempt.isFinal) return;
  if (gaveToken && isRecent && (attempt.isCertain || !asksForSignIn(evidence.controls)))
    return conclude(scope, attempt, 'seen', true);
  if (!isRecent || isFollowedBySignOut(scope, attempt)) {
    const lapsed = attempt.isCertain ? 'unclear' : 'none';
    return conclude(scope, attempt, attempt.outcome === 'pending' ? lapsed : attempt.outcome, true);
  }
  const outcome = outcomeOf(scope, attempt, evidence);
  if (outcome)
    conclude(scope, attempt, outcome, outcome === 'seen' && evidence.controls?.hasSignOut === true);
  noteRenewal(site, attempt, evidence);
}

/** A session cookie from before the sign-in that the sign-in replaced was a guest's, although nobody saw it set. */
export function dropReplacedGuests({ site: { attempt }, page, at }: Scope, held: Token[]): void {
  if (!attempt?.isCertain || attempt.wasSignedIn || page.signOutRequest || page.logout) return;
  if (at > attempt.at + OUTCOME_SECONDS || attempt.isRenewed === false) return;
  const wasReplaced = ({ fingerprint, type, locations }: Token): boolean =>
    type === 'session' &&
    attempt.before.includes(fingerprint) &&
    locations.every(({ area }) => area === 'cookie') &&
    !held.some((token) => token.fingerprint === fingerprint);
  page.tracks = page.tracks.filter(({ token }) => !wasReplaced(token));
}

/** The outcome is about to show, so a grade given now would be a passing one. */
export function awaitsOutcome({ attempt }: SiteHistory, now: number): boolean {
  return (
    attempt?.isCertain === true &&
    attempt.outcome === 'pending' &&
    attempt.answer !== null &&
    now < attempt.answer.at + 3 * SETTLE_SECONDS
  );
}
