import { generalise } from '../../utils/model/pattern';
import type { Finding, PageReport } from '../../utils/model/report';
import type { Gap } from '../../utils/model/snapshot';
import { severityRank } from '../../utils/model/vocabulary';
import { pageIdentity } from '../../utils/report/formats/page-identity';
import { activeFindings } from '../../utils/report/formats/wording';
import { maskFindingId, maskKey } from '../../utils/report/mask/entries';
import { maskUrl } from '../../utils/report/mask/urls';

export interface News {
  findings: Finding[];
  gaps: Gap[];
}

/**
 * What an earlier report of the same page did not have. With no such report, that is everything.
 * Both sides are compared in their masked form, since earlier releases masked less.
 */
export function newSince(baseline: PageReport[], page: PageReport): News {
  const identity = pageIdentity(maskUrl(page.url));
  const earlier = baseline.filter(({ url }) => pageIdentity(maskUrl(url)) === identity);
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
  const unused = known
    .map((finding) => ({ id: maskFindingId(finding), rank: severityRank(finding.severity) }))
    .sort((a, b) => a.rank - b.rank);
  return findings.filter((finding) => {
    const id = maskFindingId(finding);
    const index = unused.findIndex((old) => old.id === id && old.rank >= severityRank(finding.severity));
    if (index >= 0) unused.splice(index, 1);
    return index < 0;
  });
}

function gapIdentity({ area, key = '', cause }: Gap): string {
  return `${area} ${cause} ${generalise(maskKey(area, key))}`;
}
