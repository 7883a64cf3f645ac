import { auditTraffic } from '../../utils/audit-traffic';
import type { Config } from '../../utils/model/config';
import type { PageReport } from '../../utils/model/report';
import { naming } from '../errors';
import { readHar } from './read-har';

/** One report for each origin that the recorded visit went to. Any failure names the file. */
export function auditHarFile(path: string, config: Config): Promise<PageReport[]> {
  return naming(path, async () => {
    const { events, gaps } = await readHar(path);
    const pages = auditTraffic(events, config);
    if (pages.length === 0) throw new Error('it records no visit to a web page');
    return pages.map((page) => ({ ...page, gaps: [...page.gaps, ...gaps] }));
  });
}
