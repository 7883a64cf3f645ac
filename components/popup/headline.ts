// The popup's first sentence: the verdict, in words that someone outside security can repeat.
import { areaNoun } from '../../utils/model/places';
import type { Finding, PageReport } from '../../utils/model/report';
import type { Token, TokenLocation } from '../../utils/model/token';
import { severityRank, type TokenType } from '../../utils/model/vocabulary';
import { isExposed, isReadable } from '../../utils/rules/support/exposure';
import { deducts } from '../views/finding-groups';
import { capitalise, distinct, HOLDER_NAMES } from '../views/format';

const TOKEN_NOUNS: Record<TokenType, string> = {
  id: 'the ID token',
  access: 'the access token',
  refresh: 'the refresh token',
  session: 'the session token',
  unknown: 'a sign-in token',
};

/** The rules whose finding is that scripts can read the token. */
const READABLE_RULE = /^(?:id|access|refresh|session)-token-storage$|^token-exposed-in-page$/;

const CAN_DECRYPT = 'any script on this page can decrypt a stored token, as the page does';

/** For the rules whose own message needs a specialist. `token` is such as "the access token". */
const PLAIN_SENTENCES = new Map<string, (token: string) => string>(
  Object.entries({
    'bad-time-claims': (token) => `the expiry time of ${token} is written wrongly`,
    'bff-bypassed': (token) => `${token} reaches this page’s scripts, though the backend should keep it`,
    'broad-scope': (token) => `${token} allows more than one app should need`,
    'cookie-not-secure': () => 'the sign-in cookie can be sent without encryption',
    'cookie-samesite': () => 'other sites can make the browser send the sign-in cookie',
    'encrypted-token-storage': () => CAN_DECRYPT,
    'extractable-key': () => 'any script on this page can copy a private key',
    'httponly-bypassed': () => 'any script on this page can read a copy of the protected sign-in cookie',
    'implicit-grant': () => 'the sign-in delivers its token in the address bar',
    'insecure-origin': () => 'this page is not encrypted, so anyone on the network can take its tokens',
    'no-expiry': (token) => `${token} never expires`,
    'no-pkce': () => 'someone who intercepts this sign-in could finish it as the user',
    'no-state': () => 'another site could sign the user in to the wrong account',
    'password-grant': () => 'the page handles the password itself, which only the sign-in provider should',
    'refresh-token-not-rotated': () => 'a stolen refresh token would keep working, as it is never replaced',
    'sensitive-token-persisted': () => 'any script on this page can read a token for sensitive operations',
    'session-not-renewed': () => 'the session ID from before the sign-in still works after it',
    'token-in-url': (token) => `${token} is in a URL, where history and logs keep it`,
    'token-survives-logout': (token) => `${token} is still there after the sign-out`,
    'unsigned-token': (token) => `${token} is not signed, so anyone could forge one`,
    'weak-session-id': () => 'the session ID is short enough to guess',
  } satisfies Record<string, (token: string) => string>),
);

const nounOf = (token: Token | undefined): string => TOKEN_NOUNS[token?.type ?? 'unknown'];

function canRead(token: Token | undefined, { area }: Pick<TokenLocation, 'area'>): string {
  const place = area === 'page' ? 'the page’s variables or markup' : areaNoun(area);
  return `Any script on this page can read ${nounOf(token)} in ${place}.`;
}

function describeFinding({ rule, message, location, token: fingerprint }: Finding, tokens: Token[]): string {
  const token = tokens.find((each) => each.fingerprint === fingerprint);
  const isHidden = token && !isReadable(token);
  if (READABLE_RULE.test(rule) && location && !isHidden) return canRead(token, location);
  const plain = PLAIN_SENTENCES.get(rule)?.(nounOf(token));
  return plain ? `${capitalise(plain)}.` : message.replace(/(?<=\.) [A-Z].*/s, '');
}

/** The type whose theft matters least comes first. */
const BY_VALUE_TO_A_THIEF: TokenType[] = ['id', 'unknown', 'access', 'session', 'refresh'];

/** Of the worst findings, the one that is easiest to picture: the most valuable token that scripts can read. */
function leadingFinding({ findings, tokens }: PageReport): Finding | undefined {
  const types = new Map(tokens.map(({ fingerprint, type }) => [fingerprint, type]));
  const valueOf = ({ rule, token = '' }: Finding): number =>
    READABLE_RULE.test(rule) ? BY_VALUE_TO_A_THIEF.indexOf(types.get(token) ?? 'unknown') : -1;
  return findings
    .filter(deducts)
    .toSorted((a, b) => severityRank(b.severity) - severityRank(a.severity) || valueOf(b) - valueOf(a))[0];
}

function safePlaceOf({ locations, heldBy }: Token): string {
  if (locations.some(({ place }) => place === 'httpOnlyCookie')) return 'is in an HttpOnly cookie';
  return heldBy ? `is held by ${HOLDER_NAMES[heldBy]}` : 'was seen only in memory';
}

/** Says what was seen, which is less than "no script can read it". */
function describeNoExposure({ status }: PageReport, credentials: Token[]): string {
  const scope = status === 'incomplete' ? 'In the part that could be read, no' : 'No';
  const reasons = distinct(credentials.map((token) => `${nounOf(token)} ${safePlaceOf(token)}`));
  const why = reasons.length > 0 ? `: ${new Intl.ListFormat('en').format(reasons)}` : '';
  return `${scope} token that signs the user in was found within reach of this page’s scripts${why}.`;
}

/** Null for a page with no grade. */
export function headlineOf(report: PageReport): string | null {
  const { grade, tokens, capturedAt } = report;
  if (grade === null) return null;
  const finding = leadingFinding(report);
  if (finding && grade !== 'A') return describeFinding(finding, tokens);

  const credentials = tokens.filter(
    ({ type, expiresAt }) => type !== 'id' && (expiresAt ?? Infinity) > capturedAt,
  );
  const accepted = report.findings.find(
    ({ suppressed, severity }) => suppressed && severityRank(severity) >= severityRank('medium'),
  );
  const readable = credentials.find(isReadable);
  const location = readable?.locations.find(isExposed);
  if (location) return canRead(readable, location);
  if (report.scoring?.ceiling?.cause === 'ciphertext') return `${capitalise(CAN_DECRYPT)}.`;
  if (accepted) return `${describeFinding(accepted, tokens).slice(0, -1)}, and that finding was accepted.`;
  return describeNoExposure(report, credentials);
}
