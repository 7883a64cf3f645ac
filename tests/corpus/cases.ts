import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PageReport } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import { worstSeverity } from '../../utils/model/vocabulary';
import { maskPage } from '../../utils/report/mask/page';

export const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

function loadFolder(folder: string) {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.json'))
    .map((file) => ({ ...JSON.parse(readFileSync(join(folder, file), 'utf8')), file }));
}

export const loadCases = (name: string) => loadFolder(join(import.meta.dirname, '../cases', name));

/** Each distinct token, with all the places that it is expected in. */
export function expectedTokens({ expected = [] }: any): any[][] {
  return [...new Set(expected.map((row) => row.value))].map((value) =>
    expected.filter((row) => row.value === value),
  );
}

/** A session cookie may be fingerprinted before or after unquoting, so its name identifies it too. */
export function isAt(token: Token, row: any) {
  const here = token.locations.filter(({ area }) => area === row.area);
  if (row.type === 'session' && row.area === 'cookie' && here.some(({ key }) => key === row.key)) return true;
  return here.length > 0 && token.fingerprint === sha256(row.value);
}

function tokenFaults(rows: any[], report: PageReport) {
  const [{ key, type, alsoType, value, expiresAt }] = rows;
  const token = report.tokens.find((candidate) => rows.every((row) => isAt(candidate, row)));
  if (!token) return [`missed the ${type} token at ${key}`];
  return [
    token.type !== type && token.type !== alsoType && `${key} is ${type}, not ${token.type}`,
    expiresAt !== undefined &&
      !(Math.abs(token.expiresAt! - expiresAt) <= 1) &&
      `${key} expires at ${expiresAt}, not ${token.expiresAt}`,
    JSON.stringify(report).includes(value) && `the report holds the token at ${key}`,
  ];
}

/** Every way in which a report differs from a case's right answers. */
export function faultsIn(testCase: any, report: PageReport): string[] {
  const { expected, eitherWay = [], mustFind = {}, mustNotFind = [], mustNotExport = [] } = testCase;
  const worst = (id: string) =>
    worstSeverity(report.findings.filter(({ rule }) => rule === id).map(({ severity }) => severity));
  const falseAlarms = report.tokens.filter(
    (token) =>
      expected &&
      !expected.some((row) => isAt(token, row)) &&
      !token.locations.some(({ key }) => eitherWay.includes(key)),
  );
  return [
    ...expectedTokens(testCase).flatMap((rows) => tokenFaults(rows, report)),
    ...falseAlarms.map(({ locations: [first] }) => `false alarm at ${first!.key} ${first!.path}`),
    ...Object.entries(mustFind).map(
      ([id, severity]) =>
        (severity === '*' ? !worst(id) : worst(id) !== severity) && `${id} is ${worst(id)}, not ${severity}`,
    ),
    ...mustNotFind.map((id) => (worst(id) ?? 'info') !== 'info' && `${id} fired`),
    ...mustNotExport.map(
      (text) =>
        JSON.stringify(maskPage(report)).toLowerCase().includes(text.toLowerCase()) &&
        `an export holds ${text}`,
    ),
    report.gaps.length > 0 && `gaps: ${JSON.stringify(report.gaps)}`,
  ].filter((fault) => typeof fault === 'string');
}
