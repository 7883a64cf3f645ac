import { parseReport } from '../../utils/config/report-schema';
import { refuseNewerFormat } from '../../utils/config/validate';
import type { Report } from '../../utils/model/report';
import { causeOf } from '../errors';
import { readJsonFile } from './file';

export function readReport(path: string): Promise<Report> {
  return readJsonFile(path, (json) => {
    refuseNewerFormat(json, 'schemaVersion');
    try {
      return parseReport(json);
    } catch (cause) {
      throw new Error(`not a JSON report: ${causeOf(cause)}`, { cause });
    }
  });
}
