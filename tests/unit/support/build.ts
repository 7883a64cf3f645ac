import { createHash } from 'node:crypto';
import { inspect } from '../../../utils/audit';
import type { Config } from '../../../utils/model/config';
import type { PageReport } from '../../../utils/model/report';
import type { Cookie, Snapshot } from '../../../utils/model/snapshot';
import { encodeJwt } from '../../support/tokens';

export { base64url } from '../../support/tokens';

export const NOW = 1_800_000_000;
export const PAGE = 'https://app.example.com/';
export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** The same seed always gives the same random-looking text. */
export function random(seed: string, length = 43, encoding: 'base64url' | 'hex' | 'base64' = 'base64url') {
  return createHash('shake256', { outputLength: length }).update(seed).digest(encoding).slice(0, length);
}

export const uuid = (seed: string) =>
  random(seed, 32, 'hex').replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-a$4-');

export const bareJwt = (claims: object, header: object = {}) =>
  encodeJwt({ alg: 'RS256', typ: 'JWT', ...header }, claims, (signed) => random(signed, 86));

/** A JWT that no rule about its content objects to. */
export const jwt = (claims: object = {}, header: object = {}) =>
  bareJwt({ sub: 'u-4182', iat: NOW - 60, exp: NOW + 540, ...claims }, header);

/** A cookie that no cookie rule objects to. */
export const cookie = (name: string, value: string, more: Partial<Cookie> = {}): Cookie => ({
  name,
  value,
  httpOnly: true,
  secure: true,
  sameSite: 'Strict',
  path: '/',
  ...more,
});

export const readableCookie = (name: string, value: string, more: Partial<Cookie> = {}) =>
  cookie(name, value, { httpOnly: false, ...more });

export type Stored = Partial<Snapshot>;

const asTexts = (entries: object) =>
  Object.fromEntries(
    Object.entries(entries).map(([key, value]) => [
      key,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]),
  );

export const local = (entries: object): Stored => ({ localStorage: asTexts(entries) });
export const session = (entries: object): Stored => ({ sessionStorage: asTexts(entries) });
export const cookies = (...list: Cookie[]): Stored => ({ cookies: list });

export const records = (entries: object, store = 'items', name = 'app'): Stored => ({
  indexedDB: [
    {
      name,
      stores: [{ name: store, records: Object.entries(entries).map(([key, value]) => ({ key, value })) }],
    },
  ],
});

export const audit = (stored: Stored, config: Config = {}) =>
  inspect({ url: PAGE, capturedAt: NOW, ...stored }, config).report;

export const severities = (report: PageReport, id: string) =>
  report.findings.filter(({ rule }) => rule === id).map(({ severity }) => severity);
