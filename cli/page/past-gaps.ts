import type { PageReport } from '../../utils/model/report';
import { originOf } from '../../utils/model/site';
import type { Gap } from '../../utils/model/snapshot';

const MAX_GAPS = 100;

/** What could not be read while the user was signed in may have held a token, although a sign-out removed it. */
export class PastGaps {
  private readonly kept = new Map<string, { origin: string; gap: Gap }>();
  private lastAskedFor: PageReport | null = null;

  noteScan(report: PageReport, wasAskedFor: boolean): void {
    if (wasAskedFor) this.lastAskedFor = report;
    // Other causes can pass, as when a scan of our own meets a navigation.
    this.keep(
      report.url,
      report.gaps.filter(({ cause }) => cause === 'limit'),
    );
  }

  noteSignOut(): void {
    if (this.lastAskedFor) this.keep(this.lastAskedFor.url, this.lastAskedFor.gaps);
  }

  qualify(report: PageReport): PageReport {
    const listed = new Set(report.gaps.map((gap) => JSON.stringify(gap)));
    const past = [...this.kept.values()].flatMap(({ origin, gap }) =>
      origin === originOf(report.url) && !listed.has(JSON.stringify(gap)) ? gap : [],
    );
    if (past.length === 0 || report.status === 'error') return report;
    return { ...report, status: 'incomplete', gaps: [...report.gaps, ...past] };
  }

  private keep(url: string, gaps: Gap[]): void {
    for (const gap of gaps) {
      const past = { origin: originOf(url), gap };
      if (this.kept.size < MAX_GAPS) this.kept.set(JSON.stringify(past), past);
    }
  }
}
