import type { LogoutCheck } from '../model/report';
import type { Token } from '../model/token';
import type { TokenType } from '../model/vocabulary';
import type { PageHistory, Track } from './history';
import type { Recording } from './recording';
import { EVIDENCE_SECONDS } from './rotation';
import { forgetMemory } from './tracks';

/** A sign-out that loads no new page is taken as done after this long. */
const SETTLE_SECONDS = 5;
/** A token this much older than the sign-out came before it, even by a wrong clock. */
const CLOCK_LEEWAY = 60;
/** A token that appears this soon after a sign-out may be a guest's. */
const GUEST_SECONDS = 10;
const MAX_KNOWN = 500;
const GRANTED = new Set<TokenType>(['access', 'id', 'refresh']);

const withTokens = (known: string[], tokens: Token[]): string[] =>
  [...new Set([...known, ...tokens.map(({ fingerprint }) => fingerprint)])].slice(0, MAX_KNOWN);

function knownTokens(page: PageHistory, { held }: Recording): string[] {
  const stored = (held?.tokens ?? []).filter(({ locations }) =>
    locations.some(({ origin }) => origin === page.origin),
  );
  return withTokens([], [...page.tracks.map(({ token }) => token), ...stored]);
}

/** Fixes what counts as "before", as a server may hand out a guest's cookie before the user confirms. */
export function noteLeaving(recording: Recording, page: PageHistory, at: number): void {
  // One sign-out makes several requests, and the first marks its start.
  if (page.leaving && at <= page.leaving.at + GUEST_SECONDS) return;
  page.leaving = { at, known: knownTokens(page, recording) };
  forgetMemory(page, at);
}

export function beginLogout(
  recording: Recording,
  page: PageHistory,
  at: number,
  noticedBy: LogoutCheck['noticedBy'],
): void {
  const { logout } = page;
  const before = page.leaving?.known ?? knownTokens(page, recording);
  const signedInAgain = noticedBy === 'end-session-request' && logout?.state === 'checked';
  const followsRefresh = page.refresh !== null && at <= page.refresh.at + EVIDENCE_SECONDS;
  page.refresh = null;
  forgetMemory(page, at);
  if (logout && !logout.closed && !signedInAgain && (noticedBy !== 'user' || page.leaving)) {
    logout.before = [...new Set([...before, ...logout.before])].slice(0, MAX_KNOWN);
    logout.finished ||= noticedBy === 'user';
    return;
  }
  page.logout = {
    state: 'pending',
    at,
    noticedBy,
    survivors: [],
    entries: [],
    before,
    earlierSurvivors: [
      ...(logout?.earlierSurvivors ?? []),
      ...(logout?.closed ? logout.survivors : []),
    ].slice(-MAX_KNOWN),
    followsRefresh,
    finished: noticedBy === 'user',
    closed: false,
  };
}

/** News from before a sign-out must not pass for a sign-in after it. */
export function predatesSignOut({ leaving, logout }: PageHistory, at: number): boolean {
  return at < (leaving?.at ?? logout?.at ?? 0);
}

/** Tokens that were issued before a sign-out, but told of after it. */
export function noteLateTokens(page: PageHistory, issued: Track[], at: number): void {
  const { leaving, logout } = page;
  const tokens = issued.map(({ token }) => token);
  if (leaving) leaving.known = withTokens(leaving.known, tokens);
  if (logout) logout.before = withTokens(logout.before, tokens);
  forgetMemory(page, at);
}

export function noteSignIn(page: PageHistory): void {
  page.refresh = null;
  page.leaving = null;
  if (!page.logout) page.revocationSeen = false;
  else if (page.logout.state === 'checked') page.logout.closed = true;
  else page.logout = null;
}

/** A sign-in that traffic did not show still shows in storage. */
export function noteNewTokens(page: PageHistory, added: Token[], now: number): void {
  const { leaving, logout } = page;
  const since = leaving ?? (logout && !logout.closed ? { at: logout.at, known: logout.before } : null);
  if (!since || logout?.state === 'pending') return;
  const isUsers = ({ fingerprint, type }: Token): boolean =>
    !since.known.includes(fingerprint) &&
    (type === 'refresh' || type === 'id' || now > since.at + GUEST_SECONDS);
  if (added.some(isUsers)) noteSignIn(page);
}

/** Survivors are counted anew at each reading, since an app may clean up a moment after it loads. */
export function checkLogout({ logout }: PageHistory, stored: Token[], now: number): void {
  if (!logout || logout.closed || (!logout.finished && now < logout.at + SETTLE_SECONDS)) return;
  if (logout.state === 'pending') {
    const isOlder = ({ issuedAt, type }: Token): boolean =>
      (issuedAt !== null && issuedAt < logout.at - CLOCK_LEEWAY) ||
      (logout.followsRefresh && GRANTED.has(type));
    logout.before = withTokens(logout.before, stored.filter(isOlder));
  }
  const before = new Set(logout.before);
  logout.state = 'checked';
  const survivors = stored.filter(({ fingerprint }) => before.has(fingerprint));
  logout.survivors = survivors.map(({ fingerprint }) => fingerprint);
  logout.entries = survivors.flatMap(({ locations: [first] }) => (first ? `${first.area} ${first.key}` : []));
}
