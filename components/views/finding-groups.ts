import { areaNoun } from '../../utils/model/places';
import type { Finding } from '../../utils/model/report';
import type { Location } from '../../utils/model/token';
import { severityRank } from '../../utils/model/vocabulary';
import { compareEntries, formatEntry } from './format';

/** The findings of one rule, worst first. Accepted findings form a group of their own. */
export interface FindingGroup {
  key: string;
  worst: Finding;
  findings: Finding[];
}

export function groupKeyOf({ rule, suppressed }: Finding): string {
  return suppressed ? `${rule} accepted` : rule;
}

const worstThenByEntry = (a: Finding, b: Finding): number =>
  severityRank(b.severity) - severityRank(a.severity) || compareEntries(a.location, b.location);

/** Keeps the order of the report, which is worst first. */
export function groupFindings(findings: Finding[]): FindingGroup[] {
  const groups = new Map<string, FindingGroup>();
  for (const finding of findings) {
    const key = groupKeyOf(finding);
    const group = groups.get(key) ?? { key, worst: finding, findings: [] };
    group.findings.push(finding);
    groups.set(key, group);
  }
  for (const group of groups.values()) group.findings.sort(worstThenByEntry);
  return [...groups.values()];
}

/** Where the findings are, each entry once. `area` is such as "in localStorage". */
export function placesOfGroup({
  findings,
}: FindingGroup): { area: string; entry: string; location: Location }[] {
  const places = findings.flatMap(({ location }) =>
    location ? { area: `in ${areaNoun(location.area)}`, entry: formatEntry(location), location } : [],
  );
  return [...new Map(places.map((place) => [place.area + place.entry, place])).values()];
}

export function deducts({ severity, suppressed }: Finding): boolean {
  return !suppressed && severity !== 'info';
}
