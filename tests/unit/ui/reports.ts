import { inspect } from '../../../utils/audit';
import type { Config } from '../../../utils/model/config';
import type { PageReport } from '../../../utils/model/report';
import type { Snapshot } from '../../../utils/model/snapshot';
import { snapshotWith } from '../../support/snapshots';
import { opaqueToken } from '../../support/tokens';

export const reportOn = (parts: Partial<Snapshot>, config: Config = {}): PageReport =>
  inspect(snapshotWith(parts), config).report;

export const safeCookie = (flags: object = {}): Partial<Snapshot> => ({
  cookies: [
    {
      name: '__Host-Http-auth_token',
      value: opaqueToken(),
      domain: 'app.example.com',
      path: '/',
      httpOnly: true,
      secure: true,
      sameSite: 'Lax',
      ...flags,
    },
  ],
});

export const guestReport = (signIn: 'guest' | 'failed'): PageReport => ({
  ...reportOn({}),
  signIn,
  signInEvidence: ['A plain page load set the cookie.'],
  guestCookies: [
    {
      location: { area: 'cookie', key: 'JSESSIONID', path: '', origin: 'https://app.example.com' },
      missingFlags: ['Secure', 'SameSite'],
    },
  ],
});
