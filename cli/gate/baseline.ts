import { generalise } from '../../utils/model/pattern';
import type { Finding, PageReport } from '../../utils/model/report';
import type { Gap } from '../../utils/model/snapshot';
import { severityRank } from '../../utils/model/vocabulary';
import { pageIdentity } from '../../utils/report/formats/page-identity';
import { activeFindings } from '../../utils/report/formats/wording';

export interface News {
  findings: Finding[];
  gaps: Gap[];
}

/** What an earlier report of the same page did not have. With no such report, that is everything. */
export function newSince(baseline: PageReport[], page: PageReport): News {
  const identity = pageIdentity(page.url);
  const earlier = baseline.filter(({ url }) => pageIdentity(url) === identity);
  const knownGaps = new Set(earlier.flatMap(({ gaps }) => gaps.map(gapIdentity)));
  const findings = activeFindings(page);
  return {
    // Several pages can share an identity. Pooling their findings would excuse one of each for every page.
    findings: earlier
      .map((known) => unmatched(findings, activeFindings(known)))
      .reduce((fewest, next) => (next.length < fewest.length ? next : fewest), findings),
    gaps: page.gaps.filter((gap) => !knownGaps.has(gapIdentity(gap))),
  };
}

/** Each known finding excuses one finding of its id that is no more severe. */
function unmatched(findings: Finding[], known: Finding[]): Finding[] {
  const unused = known.toSorted((a, b) => severityRank(a.severity) - severityRank(b.severity));
  return findings.filter(({ id, severity }) => {
    const index = unused.findIndex(
      (old) => old.id.normalize() === id.normalize() && severityRank(old.severity) >= severityRank(severity),
    );
    if (index >= 0) unused.splice(index, 1);
    return index < 0;
  });
}

function gapIdentity({ area, key = '', cause }: Gap): string {
  return `${area} ${cause} ${generalise(key)}`;
}
