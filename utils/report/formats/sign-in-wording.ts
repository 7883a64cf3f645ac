// What every view and format says of the sign-in, so that they all say the same.
import type { GuestCookie, PageReport, SignInStep, StepCheck } from '../../model/report';

export interface SignInWording {
  /** A few words, for a table or a heading. */
  label: string;
  /** What that means for the grade. */
  sentence: string;
  /** Null when nothing is left to do. */
  nextStep: string | null;
}

type SignInFacts = Pick<PageReport, 'signIn' | 'mayBeGuest' | 'score' | 'watch'>;
/** A live view follows the page by itself. A report is about a run that has ended. */
type Audience = 'live' | 'report';
type Wording = Omit<SignInWording, 'nextStep'> & { nextStep: Partial<Record<Audience, string>> | null };

const WITH_THE_CLI = 'The CLI signs in with --login, --script or --interactive.';
const SIGN_IN = {
  live: "Sign in to see this site's tokens.",
  report: `Sign in, then audit the page again. ${WITH_THE_CLI}`,
};

const WORDINGS = {
  signedOut: {
    label: 'Signed in, then out',
    sentence: 'The sign-in and the sign-out were both seen.',
    nextStep: null,
  },
  leftBehind: {
    label: 'Signed in, then out',
    sentence: 'A token from before the sign-out is still there.',
    nextStep: { live: 'Remove what the sign-out left behind, then sign in and out again.' },
  },
  signedOutGuest: {
    label: 'Signed out',
    sentence: 'The user has signed out, so there is nothing to grade.',
    nextStep: SIGN_IN,
  },
  seen: {
    label: 'Signed in',
    sentence: 'The sign-in was seen.',
    nextStep: {
      live: 'Sign out to check that no token is left behind.',
      report: 'Sign out too, to check that no token is left behind. The CLI does so with --logout.',
    },
  },
  failed: {
    label: 'Sign-in failed',
    sentence: 'A sign-in was tried and did not succeed, so session cookies are not graded.',
    nextStep: {
      live: 'Check the user name and password, and sign in again.',
      report: 'Check the user name and password, then audit the page again.',
    },
  },
  guest: {
    label: 'Not signed in',
    sentence: "Nobody is signed in, and a guest's session cookies are not graded.",
    nextStep: SIGN_IN,
  },
  nothing: { label: 'No sign-in seen', sentence: 'No sign-in and no token was seen.', nextStep: SIGN_IN },
  mayBeGuest: {
    label: 'May be a guest',
    sentence: "The sign-in was not seen, and the session cookies that were found may be a guest's.",
    nextStep: {
      live: 'If you are signed in, the grade stands. If not, sign in.',
      report: `If the page was signed in, the grade stands. If not, sign in and audit it again. ${WITH_THE_CLI}`,
    },
  },
  unknown: {
    label: 'Sign-in not seen',
    sentence: 'The sign-in was not seen, so the grade is for what the page already held.',
    nextStep: {
      live: 'Sign out and in again to check the sign-in too.',
      report: `To check the sign-in too, sign in while Tokenscope watches. ${WITH_THE_CLI}`,
    },
  },
} satisfies Record<string, Wording>;

/** The last sign-out's check stays in the report after the next sign-in. */
export function isSignedOut({ watch }: Pick<PageReport, 'watch'>): boolean {
  const { logout, steps = [] } = watch ?? {};
  const signsIn: SignInStep['kind'][] = ['credentials', 'token-request', 'callback'];
  return Boolean(logout && !steps.some(({ kind, at }) => signsIn.includes(kind) && at > logout.at));
}

function wordingOf(page: SignInFacts): Wording {
  const { signIn = 'unknown', mayBeGuest, score, watch } = page;
  if (signIn !== 'failed' && isSignedOut(page)) {
    if (signIn === 'guest') return WORDINGS.signedOutGuest;
    if (watch?.logout?.survivors.length) return WORDINGS.leftBehind;
    if (signIn === 'seen') return WORDINGS.signedOut;
  }
  if (signIn !== 'unknown') return WORDINGS[signIn];
  if (score === null) return WORDINGS.nothing;
  return mayBeGuest ? WORDINGS.mayBeGuest : WORDINGS.unknown;
}

export function describeSignIn(page: SignInFacts, audience: Audience = 'report'): SignInWording {
  const { nextStep, ...wording } = wordingOf(page);
  return { ...wording, nextStep: nextStep?.[audience] ?? null };
}

/** False for a page that failed before anything could be known of its sign-in. */
export function hasSignInState({ status, signIn = 'unknown' }: PageReport): boolean {
  return status !== 'error' || signIn !== 'unknown';
}

export function signInLabel(page: PageReport): string {
  return hasSignInState(page) ? describeSignIn(page).label : '-';
}

/** The state with its evidence, the steps, and what to do next. */
export function signInLines(page: PageReport): string[] {
  if (!hasSignInState(page)) return [];
  const { label, sentence, nextStep } = describeSignIn(page);
  const { signInEvidence = [], mayBeGuest } = page;
  const steps = describeSteps(page.watch?.steps);
  return [
    `${label}. ${mayBeGuest || signInEvidence.length === 0 ? sentence : signInEvidence.join(' ')}`,
    ...(steps ? [`Steps: ${steps}`] : []),
    ...(nextStep ? [`Next: ${nextStep}`] : []),
  ];
}

/** The grade, or the lack of one, may not be about a signed-in user. */
export function isSignInInDoubt({ signIn, mayBeGuest = false }: SignInFacts): boolean {
  return mayBeGuest || signIn === 'failed' || signIn === 'guest';
}

export const GUEST_COOKIES_TITLE = "A guest's session cookies (not scored)";

export function describeGuestCookie({ location, missingFlags }: GuestCookie): string {
  const flags =
    missingFlags.length > 0 ? `lacks ${missingFlags.join(', ')}` : 'has HttpOnly, Secure and SameSite';
  return `${location.key} ${flags}`;
}

export const STEP_LABELS: Record<SignInStep['kind'], string> = {
  'authorization-request': 'Authorization request',
  credentials: 'Credentials sent',
  callback: 'Callback',
  'token-request': 'Token request',
  'cookies-set': 'Cookies set',
  refresh: 'Refresh',
  'sign-out': 'Sign-out',
};

export const CHECK_LABELS: Record<StepCheck['outcome'], string> = {
  passed: 'Passed',
  failed: 'Failed',
  'not-visible': 'Not visible',
};

/** All steps in one line, with the checks counted. Null when there is no step. */
function describeSteps(steps: SignInStep[] = []): string | null {
  if (steps.length === 0) return null;
  const runs: { kind: SignInStep['kind']; times: number }[] = [];
  for (const { kind } of steps) {
    const last = runs.at(-1);
    if (last?.kind === kind) last.times++;
    else runs.push({ kind, times: 1 });
  }
  // A later release's report may have a kind that this one does not know.
  const names = runs.map(
    ({ kind, times }) => (STEP_LABELS[kind] ?? kind).toLowerCase() + (times > 1 ? ` (${times} times)` : ''),
  );
  const outcomes = steps.flatMap(({ checks }) => checks.map(({ outcome }) => outcome));
  const counts = Object.entries(CHECK_LABELS).flatMap(([outcome, label]) => {
    const { length } = outcomes.filter((each) => each === outcome);
    return length > 0 ? `${length} ${label.toLowerCase()}` : [];
  });
  return names.join(' → ') + (counts.length > 0 ? `; checks: ${counts.join(', ')}` : '');
}
