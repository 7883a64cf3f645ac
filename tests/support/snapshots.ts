import { randomBytes } from 'node:crypto';
import type { Snapshot } from '../../utils/model/snapshot';

export const CAPTURED_AT = 1_800_000_000;

export const segment = (value: object): string => Buffer.from(JSON.stringify(value)).toString('base64url');

export const opaqueToken = (): string => randomBytes(32).toString('base64url');

/** Lives ten minutes, and is another token on each call. */
export function accessToken(claims: object = {}): string {
  const usual = {
    iss: 'https://id.example.com',
    sub: 'u-1',
    scope: 'notes',
    iat: CAPTURED_AT,
    exp: CAPTURED_AT + 600,
  };
  return `${segment({ alg: 'ES256', typ: 'at+jwt' })}.${segment({ ...usual, ...claims })}.${opaqueToken()}`;
}

export function snapshotWith(parts: Partial<Snapshot> = {}): Snapshot {
  return { url: 'https://app.example.com/', capturedAt: CAPTURED_AT, ...parts };
}

/** One medium finding. */
export const withAccessToken = (): Snapshot =>
  snapshotWith({ localStorage: { access_token: accessToken() } });

/** One high finding. */
export const withRefreshToken = (): Snapshot =>
  snapshotWith({ localStorage: { refresh_token: opaqueToken() } });
