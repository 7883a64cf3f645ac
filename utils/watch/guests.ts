// Tells a guest's session cookie from a user's, and says whether anyone is signed in.
import type { Detected } from '../detect/assemble';
import { namesUser } from '../detect/evidence/formatted';
import { parseJsonObject } from '../model/json';
import type { GuestCookie, PageReport, SignInState } from '../model/report';
import type { SignInControls } from '../model/snapshot';
import type { Token } from '../model/token';
import { showsSignedIn } from './page-state';
import { doubtGuests, findCookie, isNamedAsUsers } from './server-cookies';
import { isSignedIn, type SignInMethod, type SiteHistory } from './site-history';

export type SignInFacts = Pick<PageReport, 'signIn' | 'signInEvidence' | 'mayBeGuest' | 'guestCookies'>;

export const CARRIED: Record<SignInMethod, string> = {
  password: 'A request carried a password',
  basic: 'A request carried Basic credentials',
  'one-time-code': 'A request carried a one-time code',
  passkey: "A request carried a passkey's assertion",
  callback: "A provider's callback reached the app",
  'token-request': "The app redeemed a provider's code",
  form: 'A form with a password field was sent',
  link: 'A sign-in link was opened',
};

/** A session cookie that names no user, and that a server hands to any visitor. */
export function isGenericSession({ token, secret, typing }: Detected): boolean {
  const cookies = token.locations.filter(({ area }) => area === 'cookie');
  if (token.type !== 'session' || typing.basis === 'user' || namesUser(parseJsonObject(secret.claimsJson)))
    return false;
  return cookies.length > 0 && !cookies.some(({ key }) => isNamedAsUsers(key));
}

const isSessionCookie = ({ token }: Detected): boolean =>
  token.type === 'session' && token.locations.some(({ area }) => area === 'cookie');

interface Circumstances {
  controls: SignInControls | undefined;
  /** In memory. */
  hasOtherTokens: boolean;
  /** The document is the one that the user has just signed out on, and may not show that yet. */
  isSigningOut: boolean;
}

/** The session cookies at hand that sign nobody in. */
export function findGuestCookies(
  site: SiteHistory,
  detected: Detected[],
  { controls, hasOtherTokens, isSigningOut }: Circumstances,
): Detected[] {
  const { attempt } = site;
  const roleOf = ({ token }: Detected): string | undefined => findCookie(site, token.fingerprint)?.role;
  // The sign-in was missed, and a guess must not take the user's grade away.
  if (showsSignedIn(controls) && !isSignedIn(site) && attempt?.outcome !== 'pending' && !isSigningOut)
    doubtGuests(site);
  if (site.failure)
    return detected.filter(
      (found) =>
        roleOf(found) !== 'credential' &&
        (isGenericSession(found) || (isSessionCookie(found) && roleOf(found) === 'guest')),
    );
  const guests = detected.filter((found) => roleOf(found) === 'guest' && isGenericSession(found));
  const isAlone = guests.length === detected.length && !hasOtherTokens;
  return isAlone || (site.signedOutAt !== null && !isSignedIn(site)) || attempt?.outcome === 'pending'
    ? guests
    : [];
}

export function describeGuestCookies(guests: Token[]): GuestCookie[] {
  return guests.flatMap(({ locations }) =>
    locations.flatMap(({ area, key, path, origin, cookie }) => {
      if (!cookie) return [];
      const flags = { HttpOnly: cookie.httpOnly, Secure: cookie.secure, SameSite: cookie.sameSite !== null };
      const missingFlags = Object.entries(flags).flatMap(([flag, isSet]) => (isSet ? [] : flag));
      return { location: { area, key, path, origin }, missingFlags };
    }),
  );
}

interface Holdings {
  hasTokens: boolean;
  hasGuestCookies: boolean;
  /** It covers a whole watch, so a sign-in counts although a sign-out followed. */
  isSummary: boolean;
}

/** Why nobody is signed in, where that is known. */
function guestEvidence(
  site: SiteHistory,
  { hasTokens, hasGuestCookies, isSummary }: Holdings,
): string | null {
  if (hasTokens) return null;
  if (!isSummary && site.signedOutAt !== null && !isSignedIn(site)) return 'The user has signed out.';
  return hasGuestCookies
    ? 'The only session cookies were set for a browser that showed no credential, and nobody has signed in since.'
    : null;
}

function stateOf(site: SiteHistory | undefined, holdings: Holdings): [SignInState, string] {
  if (!site) return ['unknown', 'The page was not watched, so no sign-in could be seen.'];
  const { attempt, signIn, failure } = site;
  const { hasTokens, isSummary } = holdings;
  const succeeded = signIn && `${CARRIED[signIn.method]}, and it succeeded.`;
  if (succeeded && hasTokens && (isSummary || !failure || isSignedIn(site))) return ['seen', succeeded];
  if (failure) {
    const why = failure.wasRefused ? 'it was refused' : 'the form is still there';
    return ['failed', `${CARRIED[failure.method]}, but it brought no credential, and ${why}.`];
  }
  const asGuest = guestEvidence(site, holdings);
  if (asGuest) return ['guest', asGuest];
  if (succeeded && (isSummary || isSignedIn(site))) return ['seen', succeeded];
  if (attempt?.outcome === 'unclear' && attempt.isCertain)
    return ['unknown', `${CARRIED[attempt.method]}, but what followed does not show whether it succeeded.`];
  return ['unknown', 'No sign-in was seen while the page was watched.'];
}

/** `areAllGeneric` says that every token is a session cookie that names no user. */
export function describeSignIn(
  site: SiteHistory | undefined,
  holdings: Omit<Holdings, 'hasGuestCookies'> & { guestCookies: GuestCookie[]; areAllGeneric: boolean },
): SignInFacts {
  const { guestCookies, areAllGeneric, hasTokens } = holdings;
  const [signIn, evidence] = stateOf(site, { ...holdings, hasGuestCookies: guestCookies.length > 0 });
  return {
    signIn,
    signInEvidence: [evidence],
    ...(signIn === 'unknown' && hasTokens && areAllGeneric && { mayBeGuest: true }),
    ...(guestCookies.length > 0 && !(holdings.isSummary && hasTokens) && { guestCookies }),
  };
}
