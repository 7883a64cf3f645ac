import { createReport } from '../../components/report/render';
import { readReport } from '../input/report';
import { deliver, type OutcomeFlags } from './outcome';

export function reportCommand(files: string[], flags: OutcomeFlags): Promise<number> {
  return deliver(flags, async () => {
    const reports = await Promise.all([...new Set(files)].map(readReport));
    const pages = reports.flatMap((report) => report.pages);
    if (pages.length === 0) throw new Error(`${files.join(', ')}: no page to report on`);
    // Fields that a later release added stay in the merged report.
    return Object.assign({}, ...reports, createReport(pages));
  });
}
