import { stat } from 'node:fs/promises';
import { inspect } from '../utils/audit';
import type { Config } from '../utils/model/config';
import type { PageReport } from '../utils/model/report';
import type { Snapshot } from '../utils/model/snapshot';
import { now } from './clock';
import { readJsonFile } from './input/file';
import { parseSnapshot } from './input/snapshot';
import { isStorageState } from './input/storage-state';
import { snapshotsOf } from './input/storage-state-snapshots';

/** One report for a snapshot, and one for each site in a storage state. `savedAt` stands in for a missing time. */
export async function auditSaved(
  input: unknown,
  savedAt: number,
  config: Config,
): Promise<[PageReport, ...PageReport[]]> {
  const reportOn = (snapshot: Snapshot): PageReport => inspect(snapshot, config).report;
  if (!isStorageState(input)) return [reportOn(parseSnapshot(input, savedAt))];

  const { origins, cookieHosts } = await snapshotsOf(input, savedAt);
  const hostReports = cookieHosts.map(reportOn);
  // A browser gathers cookies from many hosts that have no part in a sign-in.
  const telling = hostReports.filter(({ score }) => score !== null);
  const [first = hostReports[0], ...rest] = [...origins.map(reportOn), ...telling];
  if (!first) throw new Error('the storage state has no cookie and no origin, as when the sign-in failed');
  return [first, ...rest];
}

export async function auditSavedFile(path: string, config: Config): Promise<PageReport[]> {
  // A storage state has no time of its own. Judged as of today, its tokens would all be harmlessly expired.
  const savedAt = await stat(path).then(({ mtimeMs }) => Math.floor(mtimeMs / 1000), now);
  return readJsonFile(path, (json) => auditSaved(json, savedAt, config));
}
