// What is known of one site's sign-in. The tabs of a cookie store share it. Like a tab's history, it holds no value.
import type { KnownSlot } from '../detect/known-tokens';
import type { SignInStep } from '../model/report';
import { siteOf } from '../model/site';
import type { Location } from '../model/token';

/** By site, oldest first. */
export type SiteHistories = Record<string, SiteHistory>;

export interface SiteHistory {
  /** The last request that looked like a sign-in. */
  attempt: SignInAttempt | null;
  /** The last one that succeeded. */
  signIn: { at: number; method: SignInMethod } | null;
  /** The last one that failed, unless someone may have signed in since. */
  failure: { method: SignInMethod; wasRefused: boolean } | null;
  /** The fingerprints of the session cookies that a sign-in did not renew. */
  keptSessions: string[];
  signedOutAt: number | null;
  /** An authorization request whose callback has not come yet. */
  authorization: PendingAuthorization | null;
  /** The fingerprint of the last callback's grant. A redirect, a request and a document may each show it. */
  lastCallback: string | null;
  cookies: ServerCookie[];
  /** False once the last document, and each request since, was seen to go without a user's cookie. */
  mayHaveUserCookie: boolean;
  /** By the fingerprint of a cookie's name: whether a script made it. Absent until a request has shown the cookies. */
  scriptCookies?: Record<string, boolean>;
  /** The fingerprints of CSRF tokens. */
  csrfValues: string[];
  /** The fingerprints of values that went in a header before anyone signed in. */
  publicValues: string[];
  /** Random values in the addresses of its documents. One may turn out to be a token, also in another tab. */
  urlValues: { fingerprint: string; location: Location }[];
  slots: KnownSlot[];
  /** The hosts that answered a sign-in or a refresh. */
  issuerHosts: string[];
  /** The entries that held the typed password, and their lengths then. */
  passwordEntries: { location: Location; length: number }[];
  steps: Omit<SignInStep, 'tokens'>[];
  faults: FlowFault[];
}

export type SignInMethod =
  | 'password'
  | 'basic'
  | 'one-time-code'
  | 'passkey'
  | 'callback'
  | 'token-request'
  /** Sent from a page with a password field, in a form that we cannot read. */
  | 'form'
  | 'link';

export interface SignInAttempt {
  method: SignInMethod;
  /** False when such a request is often something else, so that only its success counts. */
  isCertain: boolean;
  requestId: string;
  host: string;
  at: number;
  /** When its first step began. A password and then a code are one sign-in. */
  since: number;
  /** The `startedAt` of the tab that made it. Another tab may still show the form. */
  tab: number;
  isNavigation: boolean;
  wasSignedIn: boolean;
  /** Those that the page showed before. Null when that is not known. */
  passwordFields: string[] | null;
  /** The fingerprints of the cookies and tokens from before. */
  before: string[];
  /** The fingerprints of the random values in its answer's body, headers and redirects. */
  given: string[];
  answer: {
    at: number;
    isRefused: boolean;
    wasRedirected: boolean;
    showedBody: boolean;
    showedCookies: boolean;
  } | null;
  /** `none`: it was no sign-in. `unclear`: it may have been one. */
  outcome: 'pending' | 'seen' | 'failed' | 'unclear' | 'none';
  isFinal: boolean;
  /** Whether it gave a new credential. Null when that could not be seen. */
  isRenewed: boolean | null;
}

export interface PendingAuthorization {
  at: number;
  /** The fingerprint of the origin and path that it returns to. Null when the request hides it. */
  returnsTo: string | null;
  providerHost: string;
  /** The user neither asked for it nor was shown a page of the provider. */
  isSilent: boolean;
}

/** A random value that a response put in a cookie. */
export interface ServerCookie {
  fingerprint: string;
  /** The fingerprint of its name, which can hold a user's. */
  name: string;
  at: number;
  /** `guest`: it came to a browser that showed no credential. `credential`: a sign-in gave it, or the one that it replaced. */
  role: 'guest' | 'credential' | 'unknown';
  /** It came in answer to a sign-in request, or along that answer's redirects. */
  isFromSignIn: boolean;
  /** It took another value's place in answer to a form, a call or a redirect, as at a sign-out. */
  mayEndSession: boolean;
  /** The server gives it a new value with ordinary responses. */
  isRolling: boolean;
  timesSent: number;
}

/** A rule that the way of signing in broke. */
export interface FlowFault {
  kind:
    | 'implicit-grant'
    | 'password-grant'
    | 'vendor-password-grant'
    | 'no-verifier'
    | 'plain-challenge'
    | 'no-state'
    | 'client-secret'
    | 'password-in-url';
  host: string;
}

/** What happens later than this is not a sign-in request's doing. */
export const OUTCOME_SECONDS = 15;
const MAX_SITES = 40;
const MAX_STEPS = 30;

/** A site that is forgotten is `unknown` again, which takes no grade away. */
function makeRoom(sites: SiteHistories): void {
  const names = Object.keys(sites);
  if (names.length < MAX_SITES) return;
  Reflect.deleteProperty(sites, names.find((name) => !sites[name]?.signIn) ?? names[0] ?? '');
}

export function findSite(sites: SiteHistories, url: string): SiteHistory | undefined {
  const name = siteOf(url);
  return Object.hasOwn(sites, name) ? sites[name] : undefined;
}

export function siteHistoryOf(sites: SiteHistories, url: string): SiteHistory {
  const known = findSite(sites, url);
  if (known) return known;
  makeRoom(sites);
  const site: SiteHistory = {
    attempt: null,
    signIn: null,
    failure: null,
    keptSessions: [],
    signedOutAt: null,
    authorization: null,
    lastCallback: null,
    cookies: [],
    mayHaveUserCookie: true,
    csrfValues: [],
    publicValues: [],
    urlValues: [],
    slots: [],
    issuerHosts: [],
    passwordEntries: [],
    steps: [],
    faults: [],
  };
  // A host may be called `__proto__`.
  Object.defineProperty(sites, siteOf(url), {
    value: site,
    enumerable: true,
    configurable: true,
    writable: true,
  });
  return site;
}

export const isSignedIn = ({ signIn, signedOutAt }: SiteHistory): boolean =>
  signIn !== null && signIn.at > (signedOutAt ?? -Infinity);

/** Refreshes repeat for as long as the page is open, so they make room first. */
export function addStep({ steps }: SiteHistory, step: SiteHistory['steps'][number]): void {
  if (steps.push(step) <= MAX_STEPS) return;
  const oldestRefresh = steps.findIndex(({ kind }) => kind === 'refresh');
  steps.splice(Math.max(0, oldestRefresh), 1);
}

/** A later request to the same host that passes the check takes the fault back, as when a developer has mended it. */
export function setFault(site: SiteHistory, fault: FlowFault, isBroken: boolean): void {
  const others = site.faults.filter(({ kind, host }) => kind !== fault.kind || host !== fault.host);
  const sameKind = others.filter(({ kind }) => kind === fault.kind);
  site.faults = isBroken && sameKind.length < MAX_STEPS ? [...others, fault] : others;
}
