// The sign-in as steps, each with the tokens that it gave and the checks that only later events settle.
import type { SignInStep, StepCheck } from '../model/report';
import type { Token } from '../model/token';
import type { PageHistory, Track } from './history';
import { findCookie } from './server-cookies';
import type { SiteHistory } from './site-history';

type Step = SiteHistory['steps'][number];

/** A token that turns up later than this is not that step's. */
const GIVEN_SECONDS = 30;
const CLOCK_SECONDS = 0.05;
const GIVING: Step['kind'][] = ['credentials', 'callback', 'token-request', 'refresh'];

const checked = (name: string, passes: boolean | null, rule?: string): StepCheck => ({
  name,
  outcome: passes === null ? 'not-visible' : passes ? 'passed' : 'failed',
  ...(rule && { rule }),
});

/** The latest moment at which the token can have come. */
function arrivalOf({ events, firstSeenAt }: Track): number {
  const first = (wanted: string): number | undefined => events.find(({ kind }) => kind === wanted)?.at;
  // A request cannot have given the token that it sends, and two sources' clocks differ a little.
  return Math.min(first('sent') ?? Infinity, (first('received') ?? firstSeenAt) + CLOCK_SECONDS);
}

function stepThatGave(site: SiteHistory, track: Track): Step | undefined {
  const { token, givenBy } = track;
  const setAt = givenBy === 'cookie' ? findCookie(site, token.fingerprint)?.at : undefined;
  if (setAt !== undefined) return site.steps.find(({ kind, at }) => kind === 'cookies-set' && at === setAt);
  const arrivedAt = arrivalOf(track);
  const giving = site.steps.filter(({ kind }) => GIVING.includes(kind));
  const index = giving.findLastIndex(({ at }) => at <= arrivedAt);
  // A reading's time is its start, which can precede the request that redeems the callback's code.
  const wasRedeemed =
    giving[index]?.kind === 'callback' &&
    giving[index + 1]?.kind === 'token-request' &&
    !token.locations.some(({ area }) => area === 'url');
  const latest = giving[wasRedeemed ? index + 1 : index];
  const isOlder = site.attempt?.before.includes(token.fingerprint) && (latest?.at ?? 0) >= site.attempt.since;
  return latest && !isOlder && arrivedAt < latest.at + GIVEN_SECONDS ? latest : undefined;
}

function attemptChecks({ attempt }: SiteHistory, step: Step): StepCheck[] {
  if (attempt?.at !== step.at) return [];
  const { outcome, isRenewed } = attempt;
  const succeeded = checked('Signs the user in', outcome === 'seen' || (outcome === 'failed' ? false : null));
  if (outcome !== 'seen') return [succeeded];
  return [succeeded, checked('Gives a new credential', isRenewed, 'session-not-renewed')];
}

function refreshChecks({ tracks }: PageHistory, step: Step): StepCheck[] {
  const wasSent = ({ events }: Track): boolean =>
    events.some(({ kind, at }) => kind !== 'stored' && kind !== 'received' && at <= step.at);
  const used = tracks.findLast((track) => track.token.type === 'refresh' && wasSent(track));
  const passes = used?.token.binding
    ? true
    : used && used.rotation !== 'not-observed'
      ? used.rotation === 'rotates'
      : null;
  return [
    checked('Replaces the refresh token, or it is bound to a key', passes, 'refresh-token-not-rotated'),
  ];
}

const isHeldByScripts = ({ locations }: Token): boolean =>
  locations.some(({ place }) => place !== 'httpOnlyCookie');

/** The refresh tokens that the page held, and that the sign-out gave nobody the chance to revoke. */
export function unrevokedTokens({ logout, signOutRequest, revocationSeen, tracks }: PageHistory): Track[] {
  if (logout?.state !== 'checked' || revocationSeen || logout.reachedIssuer || signOutRequest?.reachedIssuer)
    return [];
  const start = signOutRequest?.at ?? logout.at;
  const held = tracks.filter(
    ({ token }) => token.type === 'refresh' && logout.before.includes(token.fingerprint),
  );
  if (held.some(({ lastHandedOverAt = -Infinity }) => lastHandedOverAt >= start - GIVEN_SECONDS)) return [];
  const isLast = ({ events }: Track): boolean => !events.some(({ kind }) => kind === 'rotated');
  return held.filter(
    (track) => isLast(track) && isHeldByScripts(track.token) && (track.token.expiresAt ?? Infinity) > start,
  );
}

function signOutChecks(page: PageHistory, step: Step): StepCheck[] {
  const { logout, tracks } = page;
  if (logout?.at !== step.at) return [];
  const isChecked = logout.state === 'checked';
  const survivors = tracks.filter(({ token }) => logout.survivors.includes(token.fingerprint));
  const areHidden = !survivors.some(({ token }) => isHeldByScripts(token));
  const isClean = logout.survivors.length === 0 || (areHidden && logout.appShows === 'sign-in-form');
  const isUnsure = !isChecked || (!isClean && areHidden && logout.appShows === 'unknown');
  const checks = [checked('Leaves no live token behind', isUnsure ? null : isClean, 'token-survives-logout')];
  if (tracks.some(({ token }) => token.type === 'refresh' && isHeldByScripts(token)))
    checks.push(
      checked(
        "Revokes the refresh token, or ends the provider's session",
        isChecked ? unrevokedTokens(page).length === 0 : null,
        'refresh-token-not-revoked',
      ),
    );
  if (page.silentSignIn)
    checks.push(checked('Keeps the user signed out', false, 'silent-sign-in-after-logout'));
  return checks;
}

export function describeSteps(site: SiteHistory, page: PageHistory): SignInStep[] {
  const given = page.tracks
    .filter(({ doubtful }) => !doubtful)
    .map((track) => ({ track, step: stepThatGave(site, track) }));
  return site.steps.map((step) => ({
    ...step,
    checks: [
      ...step.checks,
      ...(GIVING.includes(step.kind) ? attemptChecks(site, step) : []),
      ...(step.kind === 'refresh' ? refreshChecks(page, step) : []),
      ...(step.kind === 'sign-out' ? signOutChecks(page, step) : []),
    ],
    tokens: given.flatMap((each) => (each.step === step ? each.track.token.fingerprint : [])),
  }));
}
