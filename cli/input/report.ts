import { parseReport } from '../../utils/config/report-schema';
import type { Report } from '../../utils/model/report';
import { causeOf } from '../errors';
import { readJsonFile } from './file';

export function readReport(path: string): Promise<Report> {
  return readJsonFile(path, (json) => {
    try {
      return parseReport(json);
    } catch (cause) {
      throw new Error(`not a JSON report of version 1: ${causeOf(cause)}`, { cause });
    }
  });
}
