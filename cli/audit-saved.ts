// Audits what a browser or a test tool has saved, with no browser.
import { stat } from 'node:fs/promises';
import { inspect } from '../utils/audit';
import type { Config } from '../utils/model/config';
import type { PageReport } from '../utils/model/report';
import type { Gap, Snapshot } from '../utils/model/snapshot';
import { describeGap } from '../utils/report/formats/wording';
import { maskGap } from '../utils/report/mask/page';
import { now } from './clock';
import type { UnknownField } from './input/fields';
import { readTextFile } from './input/file';
import { classifySaved, parseSavedText } from './input/saved-file';
import { parseSavedState } from './input/saved-state';
import { parseSnapshot } from './input/snapshot';
import { type SavedPages, snapshotsOf } from './input/state-snapshots';
import { gapsOfUnknownFields, nameUnknownFields } from './input/unknown-fields';

type Reports = [PageReport, ...PageReport[]];

async function readPages(
  input: unknown,
  savedAt: number,
  origin?: string,
): Promise<SavedPages & { unknown: UnknownField[] }> {
  const { kind, content } = classifySaved(input, origin);
  if (kind === 'snapshot') {
    const unknown: UnknownField[] = [];
    return { origins: [parseSnapshot(content, savedAt, unknown)], cookieHosts: [], unknown };
  }
  const state = parseSavedState(content, origin);
  const fault = state.gaps.find(({ cause }) => cause === 'unreadable');
  if (fault && state.origins.length + state.cookies.length === 0)
    throw new Error(describeGap(maskGap(fault)));
  return { ...(await snapshotsOf(state, savedAt)), unknown: state.unknown };
}

function reportOn({ origins, cookieHosts }: SavedPages, gaps: Gap[], config: Config): Reports {
  const toReport = (snapshot: Snapshot): PageReport =>
    inspect({ ...snapshot, gaps: [...(snapshot.gaps ?? []), ...gaps] }, config).report;
  const hostReports = cookieHosts.map(toReport);
  // A browser gathers cookies from many hosts that have no part in a sign-in.
  const scored = hostReports.filter(({ score }) => score !== null);
  const [first = hostReports[0], ...rest] = [...origins.map(toReport), ...scored];
  if (!first) throw new Error('the storage state has no cookie and no origin, as when the sign-in failed');
  return [first, ...rest];
}

/** One report for a snapshot, and one for each site in any other file. `savedAt` stands in for a missing time. */
export async function auditSaved(
  input: unknown,
  savedAt: number,
  config: Config,
  origin?: string,
): Promise<Reports> {
  const pages = await readPages(input, savedAt, origin);
  let reports = reportOn(pages, [], config);
  if (pages.unknown.length === 0) return reports;
  const gaps = gapsOfUnknownFields(pages.unknown, reports, config);
  if (gaps.length > 0) reports = reportOn(pages, gaps, config);
  const unknownFields = nameUnknownFields(pages.unknown);
  for (const report of reports) report.unknownFields = unknownFields;
  return reports;
}

export async function auditSavedFile(
  path: string,
  options: Config & { origin?: string },
): Promise<PageReport[]> {
  // Most files have no time of their own. Judged as of today, their tokens would all be harmlessly expired.
  const savedAt = await stat(path).then(({ mtimeMs }) => Math.floor(mtimeMs / 1000), now);
  return readTextFile(path, (text) => auditSaved(parseSavedText(text), savedAt, options, options.origin));
}
