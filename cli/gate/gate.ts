import type { GateOptions } from '../../utils/config/options';
import type { Finding, PageReport, SignInState } from '../../utils/model/report';
import { siteOf } from '../../utils/model/site';
import { severityRank } from '../../utils/model/vocabulary';
import { count, describeGap } from '../../utils/report/formats/wording';
import { newSince } from './baseline';

export interface Verdict {
  /** Why the page fails. Empty when it passes. */
  reasons: string[];
  /** The findings among those reasons. */
  findings: Finding[];
}

const NOT_SIGNED_IN: Partial<Record<SignInState, string>> = {
  guest: 'nobody is signed in',
  failed: 'the sign-in failed',
};

export function judge(page: PageReport, gate: GateOptions, baseline?: PageReport[]): Verdict {
  if (page.status === 'error') return { reasons: [`could not be audited: ${page.error}`], findings: [] };
  const { failOn = 'high', minScore = 0, requireToken, allowIncomplete } = gate;
  const news = newSince(baseline ?? [], page);
  const findings =
    failOn === 'none'
      ? []
      : news.findings.filter(({ severity }) => severityRank(severity) >= severityRank(failOn));
  const rules = [...new Set(findings.map(({ rule }) => rule))].join(', ');
  // What could not be read may hold the worst token. What a file format never captures was the user's choice.
  const isSignOutUnread = page.watch?.logout?.state === 'pending';
  const unread = news.gaps.find(({ cause }) => cause !== 'not-captured' || isSignOutUnread);
  const mustBeComplete = !allowIncomplete && (failOn !== 'none' || minScore > 0);

  const reasons = [
    findings.length > 0 &&
      `${count(findings.length, baseline ? 'new finding' : 'finding')} at or above ${failOn}: ${rules}`,
    minScore > 0 && missedScore(page, minScore),
    requireToken && missedSignIn(page),
    mustBeComplete && unread && `the scan is incomplete: ${describeGap(unread)}`,
  ];
  return { reasons: reasons.filter((reason) => typeof reason === 'string'), findings };
}

function missedScore({ score, signIn = 'unknown' }: PageReport, minScore: number): string | null {
  const why = NOT_SIGNED_IN[signIn] ?? 'no token was seen';
  if (score === null) return `${why}, so there is no score to meet the minimum of ${minScore}`;
  return score < minScore ? `the score ${score} is below the minimum of ${minScore}` : null;
}

function missedSignIn(page: PageReport): string | null {
  const { url, requestedUrl, tokens, capturedAt, watch, signIn = 'unknown' } = page;
  // A failed sign-in often ends at the provider, whose own cookies look like a session.
  if (requestedUrl)
    return `a token is required, but ${siteOf(requestedUrl)} led to another site, ${siteOf(url)}`;
  if (NOT_SIGNED_IN[signIn]) return `a token is required, but ${NOT_SIGNED_IN[signIn]}`;
  if (tokens.length === 0) return 'a token is required, but none was seen';
  const start = watch?.startedAt ?? capturedAt;
  const isAnyLive = tokens.some(({ expiresAt }) => expiresAt === null || expiresAt > start);
  return isAnyLive ? null : 'a token is required, but all that were seen had expired';
}
