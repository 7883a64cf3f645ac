// Learns what each cookie is from the response that set it: a guest's, a sign-in's, or neither.
import { readName } from '../detect/evidence/names';
import { shapeOf } from '../detect/evidence/shape';
import { fingerprint } from '../detect/fingerprint';
import { KNOWLEDGE } from '../detect/vendors';
import type { HttpResponse } from '../model/event';
import type { StepCheck } from '../model/report';
import { isLoopback } from '../model/site';
import type { Cookie } from '../model/snapshot';
import { isDeletion, type NamedValue, parseCookieHeader, parseSetCookie, wholeCookies } from './cookies';
import { passwordMatcher } from './passwords';
import {
  addStep,
  isSignedIn,
  OUTCOME_SECONDS,
  type ServerCookie,
  type SignInAttempt,
  type SiteHistory,
} from './site-history';
import type { RedirectChain, Traffic } from './state';

const MAX_COOKIES = 40;
const MAX_NAMES = 100;
const MIN_RANDOM_LENGTH = 16;
/** What a server sets this soon after a sign-out is for the next guest. */
const AFTER_SIGN_OUT_SECONDS = 10;
const ROUTING_NAME =
  /rout(?:e|ing)|^server_?id$|^srv|backend|ingress|balanc|sticky|affinity|(?:^|[_.-]|gc|aws|[ae])lb(?:$|[_.-])|^NSC_|^TS01/i;
/** What a server notes about a browser or a visit, also when someone signs in. */
const BROWSER_NAME =
  /device|browser|visitor|flash|csrf|xsrf|[._]sig$|(?:user|account|customer|member|org|tenant|client)[._-]?id$/i;

export const isLongRandom = (value: string): boolean =>
  value.length >= MIN_RANDOM_LENGTH && ['random', 'uuid', 'short'].includes(shapeOf(value));

/** Whether its name gives it a purpose other than signing someone in. */
export function hasOtherPurpose(name: string): boolean {
  const { role, lookAlike, topic } = readName(name);
  if (KNOWLEDGE.harmlessKeys.some(([, pattern]) => pattern.test(name))) return true;
  if (role !== 'none') return name.endsWith('.sig');
  return (
    lookAlike !== null ||
    (topic !== null && topic !== 'auth') ||
    ROUTING_NAME.test(name) ||
    BROWSER_NAME.test(name)
  );
}

/** A server hands no cookie of such a name to a guest. */
export const isNamedAsUsers = (name: string): boolean =>
  ['credential', 'auth'].includes(readName(name).role) || /remember|logged|user|identity|auth/i.test(name);

/** A short value counts under a session's name, as that is what `weak-session-id` looks for. */
export function mayBeCredential({ name, value }: NamedValue): boolean {
  const isShortSession = readName(name).role === 'session' && /^(?=.*\d)[\w-]{4,}$/.test(value);
  return (
    (isLongRandom(value) || isShortSession || /^[\w+/=-]+[.:|][\w+/=.:|-]{20,}$/.test(value)) &&
    !hasOtherPurpose(name)
  );
}

export const findCookie = ({ cookies }: SiteHistory, valueFingerprint: string): ServerCookie | undefined =>
  cookies.find((cookie) => cookie.fingerprint === valueFingerprint);

export const wasSetByScript = ({ scriptCookies }: SiteHistory, name: string): boolean =>
  scriptCookies?.[fingerprint(name)] === true;

/** A cookie that turns up after the first request, and that no response has set, is a script's. */
export function noteCookieNames(
  site: SiteHistory,
  names: string[],
  seenIn: 'request' | 'response' | 'reading',
): void {
  const known = site.scriptCookies;
  if (!known) return;
  for (const name of names.map(fingerprint)) {
    if (seenIn === 'response' && name in known) known[name] = false;
    else if (Object.keys(known).length < MAX_NAMES) known[name] ??= seenIn === 'reading';
  }
}

/** The request's cookies that could sign someone in, by the fingerprints of their values. */
export function sentCookies({ request, state }: Traffic): (NamedValue & { fingerprint: string })[] {
  const holdsPassword = passwordMatcher(state);
  return wholeCookies(parseCookieHeader(request.cookies ?? ''))
    .filter((cookie) => mayBeCredential(cookie) && !holdsPassword(cookie.value))
    .map((cookie) => ({ ...cookie, fingerprint: fingerprint(cookie.value) }));
}

/** Whether a request's cookies may have shown the server who the user is. */
function showsCookieCredential(traffic: Traffic): boolean {
  const { request, site } = traffic;
  if (request.cookies === null) return true;
  return sentCookies(traffic).some(
    ({ name, fingerprint }) =>
      (findCookie(site, fingerprint)?.role !== 'guest' || (isNamedAsUsers(name) && !site.failure)) &&
      !wasSetByScript(site, name),
  );
}

/** Some sources show a request's cookies only with its response, so the requests before it speak for it. */
export const followsUserCookie = (traffic: Traffic): boolean =>
  traffic.site.mayHaveUserCookie || (traffic.request.cookies !== null && showsCookieCredential(traffic));

/** Something may have signed a guest in unseen, so nothing is a guest's any more. */
export function doubtGuests(site: SiteHistory): void {
  site.failure = null;
  site.mayHaveUserCookie = true;
  for (const cookie of site.cookies) if (cookie.role === 'guest') cookie.role = 'unknown';
}

interface Answer {
  response: HttpResponse;
  chain: RedirectChain | undefined;
  /** The sign-in that it answers. */
  attempt: SignInAttempt | null;
}

const followsSignOut = ({ site, at }: Traffic): boolean =>
  !isSignedIn(site) && at <= (site.signedOutAt ?? -Infinity) + AFTER_SIGN_OUT_SECONDS;

/** A sign-in may go on in a request that a script or a `<meta>` tag makes. */
const followsSignIn = ({ site, at }: Traffic): boolean =>
  isSignedIn(site) && at < (site.signIn?.at ?? 0) + OUTCOME_SECONDS;

const mayShowUser = (traffic: Traffic, chain: Answer['chain']): boolean =>
  Boolean(chain?.crossedSites || traffic.request.headers?.authorization) ||
  followsSignIn(traffic) ||
  showsCookieCredential(traffic);

function roleOf(
  traffic: Traffic,
  { chain, attempt }: Answer,
  replaced: ServerCookie | undefined,
): ServerCookie['role'] {
  const { request } = traffic;
  // Until the sign-in has succeeded.
  if (attempt?.isCertain && !attempt.wasSignedIn) return attempt.outcome === 'seen' ? 'credential' : 'guest';
  if (!attempt && followsSignOut(traffic)) return 'guest';
  if (replaced?.role === 'credential') return 'credential';
  if (mayShowUser(traffic, chain)) return 'unknown';
  return request.method === 'GET' || replaced?.isRolling || (attempt && replaced) ? 'guest' : 'unknown';
}

function addCookie(
  traffic: Traffic,
  answer: Answer,
  cookie: NamedValue,
  sent: ReturnType<typeof sentCookies>,
): void {
  const { site, request, at } = traffic;
  const earlier = sent.find(({ name }) => name === cookie.name);
  const replaced = earlier && findCookie(site, earlier.fingerprint);
  const isOrdinary = request.method === 'GET' && answer.response.redirectTo === '';
  const added: ServerCookie = {
    fingerprint: fingerprint(cookie.value),
    name: fingerprint(cookie.name),
    at,
    role: roleOf(traffic, answer, replaced),
    isFromSignIn: answer.attempt !== null,
    mayEndSession: earlier !== undefined && !isOrdinary && !answer.attempt,
    isRolling: replaced?.isRolling === true || (earlier !== undefined && isOrdinary && !answer.attempt),
    timesSent: 0,
  };
  // The value before it stays known, as a reading that is under way may still show that.
  const previous = site.cookies.findLast(({ name }) => name === added.name);
  const others = site.cookies.filter((other) => other.name !== added.name || other === previous);
  site.mayHaveUserCookie ||= added.role !== 'guest' || (isNamedAsUsers(cookie.name) && !answer.attempt);
  site.cookies = [...others, added].slice(-MAX_COOKIES);
}

function addCookieStep({ site, url, at }: Traffic, cookies: Cookie[]): void {
  const check = (name: string, rule: string, passes: boolean): StepCheck => ({
    name,
    outcome: passes ? 'passed' : 'failed',
    rule,
  });
  addStep(site, {
    at,
    kind: 'cookies-set',
    host: url.hostname,
    detail: `The answer set ${cookies.length === 1 ? 'a cookie' : `${cookies.length} cookies`} with a new random value.`,
    checks: [
      check(
        'Hidden from scripts (HttpOnly)',
        'session-token-storage',
        cookies.every(({ httpOnly }) => httpOnly),
      ),
      check(
        'Sent over HTTPS only (Secure)',
        'cookie-not-secure',
        isLoopback(url.href) || cookies.every(({ secure }) => secure),
      ),
    ],
  });
}

/** Takes a response of the traffic's own site. True when it set or removed a cookie that may matter. */
export function noteCookies(traffic: Traffic, answer: Answer): boolean {
  const { site, state, request, url, at } = traffic;
  const { setCookies } = answer.response;
  const sent = sentCookies(traffic);
  site.mayHaveUserCookie =
    request.kind === 'document' ? showsCookieCredential(traffic) : followsUserCookie(traffic);
  let isFirstUse = false;
  for (const { fingerprint } of sent) {
    const known = findCookie(site, fingerprint);
    if (known && ++known.timesSent === 1) isFirstUse ||= known.isFromSignIn;
  }
  answer.attempt?.before.push(
    ...sent.flatMap(({ fingerprint }) => (findCookie(site, fingerprint)?.isFromSignIn ? [] : fingerprint)),
  );
  if (setCookies === null) {
    site.scriptCookies = undefined;
    return isFirstUse;
  }
  const set = setCookies.flatMap((header) => parseSetCookie(header, url, at));
  if (request.kind === 'document' && request.cookies !== null) {
    site.scriptCookies ??= {};
    noteCookieNames(
      site,
      parseCookieHeader(request.cookies).map(({ name }) => name),
      'request',
    );
  }
  noteCookieNames(
    site,
    set.map(({ name }) => name),
    'response',
  );

  const holdsPassword = passwordMatcher(state);
  const kept = set.filter((cookie) => !isDeletion(cookie, at));
  const fresh = wholeCookies(kept).filter((cookie) => {
    if (!mayBeCredential(cookie) || holdsPassword(cookie.value)) return false;
    const value = fingerprint(cookie.value);
    return !findCookie(site, value) && !sent.some((other) => other.fingerprint === value);
  });
  for (const cookie of fresh) addCookie(traffic, answer, cookie, sent);
  const given = kept.filter(({ name }) => fresh.some((cookie) => name.startsWith(cookie.name)));
  if (answer.attempt?.isCertain && given.length > 0) addCookieStep(traffic, given);
  return isFirstUse || fresh.length > 0 || kept.length < set.length;
}
