import { parseJsonObject } from '../model/json';
import type { TokenType } from '../model/vocabulary';
import type { Detected } from './assemble';

/** A page with more tokens than this holds no one sign-in to compare within. */
const MAX_COMPARED = 20;
const DAY = 86_400;

const isUnsettled = ({ typing, token }: Detected): boolean =>
  token.format === 'jwt' &&
  (typing.basis === 'nothing' || (typing.basis === 'habit' && token.type === 'session'));

const areaOf = ({ token }: Detected): string | undefined => token.locations[0]?.area;

function ownerOf({ secret }: Detected): unknown {
  const claims = parseJsonObject(secret.claimsJson);
  return claims?.sub ?? claims?.userId ?? claims?.user_id ?? claims?.uid;
}

function setType(found: Detected, type: TokenType, evidence: string): void {
  found.typing = { type, basis: 'habit', evidence };
  found.token.type = type;
  found.token.evidence.splice(-1, 1, evidence);
}

/** A sign-in gives a short-lived token for requests and a long-lived one to renew it. */
function typeByCompany(found: Detected, others: Detected[]): void {
  const { lifetime, locations } = found.token;
  const has = (type: TokenType): boolean => others.some(({ token }) => token.type === type);
  if (has('refresh')) {
    if (!has('access'))
      setType(found, 'access', 'It is stored with a refresh token, and no other access token.');
    return;
  }
  const owner = ownerOf(found);
  if (lifetime === null || lifetime < DAY || owner === undefined || locations[0]?.place === 'httpOnlyCookie')
    return;
  if (others.some((other) => ownerOf(other) === owner && (other.token.lifetime ?? Infinity) * 10 <= lifetime))
    setType(found, 'refresh', 'It lives far longer than the other token of the same user.');
}

/** Okta copies the access token's expiry onto the refresh token. Believing it would hide a live token as expired. */
function dropBorrowedExpiry(detected: Detected[]): void {
  const opaque = detected.filter(
    ({ token, secret }) => token.type === 'refresh' && secret.claimsJson === null,
  );
  if (opaque.length === 0) return;
  const others = detected.filter(({ token }) => token.type === 'access' || token.type === 'id');
  const expiries = new Set(others.map(({ token }) => token.expiresAt));
  for (const { token } of opaque) {
    if ([-2, -1, 0, 1, 2].some((offset) => expiries.has((token.expiresAt ?? NaN) + offset)))
      Object.assign(token, { expiresAt: null, lifetime: null });
  }
}

/** Settles what one token says about another. */
export function compareTokens(detected: Detected[]): void {
  const unsettled = detected.length > MAX_COMPARED ? [] : detected.filter(isUnsettled);
  for (const found of unsettled.sort((a, b) => (b.token.lifetime ?? 0) - (a.token.lifetime ?? 0)))
    typeByCompany(
      found,
      detected.filter((other) => other !== found && areaOf(other) === areaOf(found)),
    );
  dropBorrowedExpiry(detected);
}
