// Follows an OAuth or OpenID Connect sign-in, and checks each of its requests.
import { fingerprint } from '../detect/fingerprint';
import type { HttpResponse } from '../model/event';
import type { JsonObject } from '../model/json';
import type { StepCheck } from '../model/report';
import { parseUrl, siteOf } from '../model/site';
import { textOf, urlFieldsOf } from './fields';
import { pageOf } from './history';
import { keepPassword } from './passwords';
import { grantTypeOf, isNavigation, type Purpose, purposeOf } from './protocol';
import { basicPassword } from './sign-in-request';
import { addStep, findSite, type FlowFault, setFault, type SiteHistory, siteHistoryOf } from './site-history';
import type { RedirectChain, Traffic } from './state';

/** The user may take this long at the provider. */
const CALLBACK_SECONDS = 30 * 60;
const REDIRECT_SECONDS = 2;
/** Each is a callback by itself: OAuth 1, SAML, WS-Federation and OpenID 2. */
const ASSERTIONS = ['oauth_verifier', 'SAMLResponse', 'SAMLart', 'wresult', 'openid.sig'];
const GRANTS = ['code', 'id_token', 'access_token'];
/** A silent request gets these when nobody is signed in at the provider. */
const NEEDS_USER = /^(?:login|interaction|consent|account_selection)_required$/;
/** GoTrue, as Supabase and Netlify run it, calls its own sign-in form's endpoint so. */
const VENDOR_SIGN_IN = /\/(?:auth\/v1|\.netlify\/identity)\/token$/;

const CHECKS: Record<FlowFault['kind'], [name: string, rule: string]> = {
  'implicit-grant': ['Asks for a code, not for an access token', 'implicit-grant'],
  'no-state': ['Ties the callback to this request (state, nonce or PKCE)', 'no-state'],
  'plain-challenge': ['Uses PKCE with S256', 'no-pkce'],
  'no-verifier': ['Proves the code with a PKCE verifier', 'no-pkce'],
  'password-grant': ['Does not use the password grant', 'password-grant'],
  'vendor-password-grant': ['Does not use the password grant', 'password-grant'],
  'client-secret': ['Sends no client secret', 'secret-in-browser'],
  'password-in-url': ['Keeps the password out of the URL', 'secret-in-browser'],
};

/** Records a check's outcome, and gives it for its step. Null says that the request hides what it looks at. */
export function check(site: SiteHistory, fault: FlowFault, passes: boolean | null): StepCheck {
  const [name, rule] = CHECKS[fault.kind];
  if (passes !== null) setFault(site, fault, !passes);
  return { name, rule, outcome: passes === null ? 'not-visible' : passes ? 'passed' : 'failed' };
}

const addressOf = ({ origin, pathname }: URL): string => fingerprint(origin + pathname.replace(/\/$/, ''));

/** A provider passes the same parameters on to its own pages. */
function isPassedOn({ state, page, url, at }: Traffic, { authorization }: SiteHistory): boolean {
  if (authorization?.providerHost !== url.hostname) return false;
  return page.isProvider || (state.redirects.has(url.href) && at - authorization.at < REDIRECT_SECONDS);
}

export function noteAuthorizationRequest(traffic: Traffic, body: JsonObject): void {
  const { state, page, site, url, request, at } = traffic;
  // A script's own request pushes the parameters, and the navigation that follows is the step.
  if (!isNavigation(request)) return;
  const fields = { ...urlFieldsOf(url), ...body };
  const field = (name: string): string => textOf(fields[name]);
  const redirect = /^https?:/.test(field('redirect_uri')) ? parseUrl(field('redirect_uri')) : null;
  const app = redirect ? siteHistoryOf(state.sites, redirect.href) : site;
  const host = url.hostname;
  if (url.origin !== (redirect?.origin ?? page.origin)) pageOf(state.history, url.href).isProvider = true;
  if (isPassedOn(traffic, app)) return;

  const isSilent = field('prompt') === 'none' || request.kind === 'frame';
  app.authorization = { at, returnsTo: redirect && addressOf(redirect), providerHost: host, isSilent };
  const isHidden = field('request_uri') !== '' || field('request') !== '';
  const shown = (passes: boolean): boolean | null => (isHidden ? null : passes);
  const types = field('response_type').split(' ');
  const challenge = field('code_challenge');
  const checks = [
    check(app, { kind: 'implicit-grant', host }, types.includes('token') ? false : shown(true)),
    check(app, { kind: 'no-state', host }, shown(Boolean(field('state') || field('nonce') || challenge))),
  ];
  // A backend that holds a secret may do without a challenge.
  if (isHidden || challenge)
    checks.push(
      check(app, { kind: 'plain-challenge', host }, shown(field('code_challenge_method') === 'S256')),
    );
  const detail = isHidden
    ? 'The app sent a pushed or signed request, which hides its parameters.'
    : `The app asked the provider to sign the user in${isSilent ? ', in the background' : ''}.`;
  addStep(app, { at, kind: 'authorization-request', host, detail, checks });
}

/** A provider that answers at once, to a request that the user did not make, has signed them in by itself. */
export function noteAuthorizationResponse(
  { state, request, url }: Traffic,
  { redirectTo }: HttpResponse,
  chain: RedirectChain | undefined,
): void {
  const authorization = findSite(state.sites, redirectTo)?.authorization;
  const target = parseUrl(redirectTo);
  if (
    !target ||
    !authorization ||
    authorization.providerHost !== url.hostname ||
    target.origin === url.origin
  )
    return;
  const { headers } = request;
  // A link to a sign-in path is the user's wish. A page that merely redirects there is not.
  authorization.isSilent ||= chain
    ? purposeOf(chain.firstUrl) === 'other'
    : headers?.['sec-fetch-mode'] !== undefined && headers['sec-fetch-user'] === undefined;
}

export interface Callback {
  outcome: 'granted' | 'refused' | 'needs-user';
  isSilent: boolean;
}

function answers(
  { at: askedAt, returnsTo }: NonNullable<SiteHistory['authorization']>,
  { url, at }: Pick<Traffic, 'url' | 'at'>,
  has: (field: string) => boolean,
): boolean {
  if (at - askedAt >= CALLBACK_SECONDS) return false;
  return returnsTo === null ? [...GRANTS, 'error'].some(has) : returnsTo === addressOf(url);
}

/** Takes a navigation, with the traffic of the site that it goes to. */
export function recogniseCallback(
  { site, url, at }: Traffic,
  body: JsonObject,
  purpose: Purpose,
): Callback | null {
  if (purpose === 'authorize' || purpose === 'end-session') return null;
  const fields = { ...urlFieldsOf(url), ...body };
  const has = (name: string): boolean => textOf(fields[name]) !== '';
  const { authorization } = site;
  const isAwaited = authorization !== null && answers(authorization, { url, at }, has);
  const isPlain =
    ASSERTIONS.some(has) || textOf(fields.ticket).startsWith('ST-') || (has('state') && GRANTS.some(has));
  // The fragment of an implicit grant may show only in the redirect, or in the document.
  if (!isPlain && !(isAwaited && Object.keys(fields).length > 0)) return null;
  const grant = fingerprint([...GRANTS, ...ASSERTIONS, 'ticket'].map((name) => textOf(fields[name])).join());
  if (!isAwaited && grant === site.lastCallback) return null;

  site.lastCallback = grant;
  site.authorization = null;
  const error = textOf(fields.error);
  const outcome = error === '' ? 'granted' : NEEDS_USER.test(error) ? 'needs-user' : 'refused';
  const isTokenless = !url.href.includes('access_token=') && !/[?#&]id_token=/.test(url.href);
  addStep(site, {
    at,
    kind: 'callback',
    host: url.hostname,
    detail:
      outcome === 'granted'
        ? 'The provider sent the user back to the app.'
        : 'The provider answered with an error.',
    checks: [
      {
        name: 'Keeps tokens out of the URL',
        rule: 'token-in-url',
        outcome: isTokenless ? 'passed' : 'failed',
      },
    ],
  });
  return { outcome, isSilent: isAwaited && authorization.isSilent };
}

/** Checks what a page's own script sends to a provider. Gives the checks for its step. */
export function checkClientRequest(traffic: Traffic, body: JsonObject, purpose: Purpose): StepCheck[] {
  const { site, page, url, request } = traffic;
  const grantType = grantTypeOf(url, body);
  const fields = { ...urlFieldsOf(url), ...body };
  // An admin console saves other clients' secrets, with no grant.
  if (isNavigation(request) || (!grantType && purpose !== 'revoke' && purpose !== 'authorize')) return [];
  const host = url.hostname;
  const secret = textOf(fields.client_secret) || basicPassword(request) || '';
  const isSecret = !/^(?:|null|undefined)$/.test(secret);
  if (isSecret) keepPassword(traffic, secret);
  if (!grantType && !isSecret) return [];

  const checks = [check(site, { kind: 'client-secret', host }, !isSecret)];
  if (grantType === 'authorization_code')
    checks.push(check(site, { kind: 'no-verifier', host }, textOf(fields.code_verifier) !== ''));
  if (/(?:^|\/)password(?:-realm)?$/.test(grantType)) {
    const isOwnEndpoint =
      !('client_id' in fields) && !('grant_type' in body) && siteOf(url.href) === siteOf(page.origin);
    const isVendors = VENDOR_SIGN_IN.test(url.pathname) || isOwnEndpoint;
    checks.push(check(site, { kind: isVendors ? 'vendor-password-grant' : 'password-grant', host }, false));
  }
  return checks;
}
