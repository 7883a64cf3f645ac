import { errorReport } from '../../utils/audit';
import type { PageReport } from '../../utils/model/report';
import { originOf } from '../../utils/model/site';
import { describeVerdict } from '../../utils/report/formats/wording';
import { now } from '../clock';
import { causeOf, tell } from '../errors';
import { withBrowser, type BrowserChoice } from './browser';
import { visit, type Plan } from './visit';

/** Reports come in the order of the URLs. A page that fails becomes an error page and stops no other. */
export function visitAll(
  urls: string[],
  plan: Plan & BrowserChoice & { concurrency: number },
): Promise<PageReport[]> {
  return withBrowser(plan, async (inFreshContext) => {
    const reports: PageReport[] = [];
    const waiting = urls.entries();
    const takeTurns = async (): Promise<void> => {
      for (const [index, url] of waiting) {
        const position = `[${index + 1}/${urls.length}]`;
        // The rest of the address is shown once the page's tokens are known, and can be taken out of it.
        tell(`${position} Opening ${originOf(url)}`);
        const report = await inFreshContext((context) => visit(context, url, plan)).catch((error) =>
          errorReport(url, causeOf(error), plan, now()),
        );
        tell(`${position} ${report.url}: ${describeVerdict(report)}`);
        reports[index] = report;
      }
    };
    await Promise.all(Array.from({ length: plan.interactive ? 1 : plan.concurrency }, takeTurns));
    return reports;
  });
}
