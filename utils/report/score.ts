import type { Finding, Scoring } from '../model/report';
import { type Grade, type Severity, severityRank, worstSeverity } from '../model/vocabulary';

const POINTS: Record<Severity, number> = { critical: 40, high: 20, medium: 8, low: 3, info: 0 };
const CEILINGS: Partial<Record<Severity, number>> = { critical: 39, high: 74, medium: 89 };
const LOWEST_SCORES: [Grade, number][] = [
  ['A', 90],
  ['B', 75],
  ['C', 60],
  ['D', 40],
];

/** Before the ceiling and the floor. */
export function pointsLeft(deductions: Scoring['deductions']): number {
  return deductions.reduce((total, { points }) => total - points, 100);
}

/** Each rule deducts once, for its worst finding that the user has not accepted. */
export function scoreFindings(findings: Finding[]): { score: number; grade: Grade; scoring: Scoring } {
  const worstByRule = new Map<string, Severity>();
  for (const { rule, severity, suppressed } of findings) {
    if (!suppressed && severityRank(severity) > severityRank(worstByRule.get(rule) ?? 'info'))
      worstByRule.set(rule, severity);
  }
  const deductions = [...worstByRule]
    .map(([rule, severity]) => ({ rule, severity, points: POINTS[severity] }))
    .sort((a, b) => b.points - a.points);
  const worst = worstSeverity([...worstByRule.values()]);
  const most = worst ? CEILINGS[worst] : undefined;
  const left = pointsLeft(deductions);
  const score = Math.max(0, Math.min(left, most ?? 100));
  return {
    score,
    grade: LOWEST_SCORES.find(([, lowest]) => score >= lowest)?.[0] ?? 'F',
    scoring: { version: 1, deductions, ceiling: worst && most ? { severity: worst, score: most } : null },
  };
}
