import type { Snapshot } from '../../utils/model/snapshot';
import { accessToken, opaqueToken } from './tokens';

export const CAPTURED_AT = 1_800_000_000;

export function snapshotWith(parts: Partial<Snapshot> = {}): Snapshot {
  return { url: 'https://app.example.com/', capturedAt: CAPTURED_AT, ...parts };
}

/** One medium finding. */
export const withAccessToken = (): Snapshot =>
  snapshotWith({ localStorage: { access_token: accessToken({ iat: CAPTURED_AT }) } });

/** One high finding. */
export const withRefreshToken = (): Snapshot =>
  snapshotWith({ localStorage: { refresh_token: opaqueToken() } });
