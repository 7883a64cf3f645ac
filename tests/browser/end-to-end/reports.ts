import type { PageReport } from '../../../utils/model/report';

/** Those of the rules that fired, each with its worst severity. Comparing all of it shows that the others did not. */
export function worstSeverities({ findings }: PageReport, rules: string[]): Record<string, string> {
  const bestFirst = findings.filter(({ rule }) => rules.includes(rule)).reverse();
  return Object.fromEntries(bestFirst.map(({ rule, severity }) => [rule, severity]));
}

/** Each rule that costs points, with its worst severity. */
export function deductions({ scoring }: PageReport): Record<string, string> {
  return Object.fromEntries((scoring?.deductions ?? []).map(({ rule, severity }) => [rule, severity]));
}

/** Such as `access in localStorage`, in alphabetical order. */
export function holdings({ tokens }: Pick<PageReport, 'tokens'>): string[] {
  return tokens
    .map(({ type, locations }) => `${type} in ${[...new Set(locations.map(({ place }) => place))]}`)
    .sort();
}
