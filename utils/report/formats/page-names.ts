// How a report of several pages refers to them.
import type { PageReport } from '../../model/report';

/** Up to this many, the addresses say more than "all" does. */
const FEW_PAGES = 3;

/** Each page's URL, with a number where several reports are about one URL. */
export function pageNames(pages: PageReport[]): string[] {
  const times = new Map<string, number>();
  return pages.map(({ url }) => {
    const time = (times.get(url) ?? 0) + 1;
    times.set(url, time);
    return time > 1 ? `${url} (${time})` : url;
  });
}

/** Stands in for a list of every page. Null when the pages are to be listed. */
export function describeAllPages(listed: number[], total: number): string | null {
  return listed.length === total && total > FEW_PAGES ? `all ${total}` : null;
}
