import { createHash, randomBytes } from 'node:crypto';
import { segment } from '../../support/snapshots';

export { opaqueToken } from '../../support/snapshots';

/** An access token that no rule objects to, so that its place alone sets the grade. */
export function accessToken(claims: object = {}, header: object = {}): string {
  const iat = Math.floor(Date.now() / 1000);
  return [
    segment({ alg: 'ES256', typ: 'at+jwt', ...header }),
    segment({ sub: 'u-1', scope: 'notes:read', iat, exp: iat + 1800, ...claims }),
    randomBytes(64).toString('base64url'),
  ].join('.');
}

export const fingerprint = (token: string): string => createHash('sha256').update(token).digest('hex');

/** A script element that stores a token. */
export const storing = (token: string, area = 'localStorage'): string =>
  `<script>${area}.setItem('access_token', '${token}')</script>`;

/** The header of a page that earns an A. */
export const sessionCookie = (token: string): { 'set-cookie': string } => ({
  'set-cookie': `__Host-session=${token}; Path=/; Secure; HttpOnly; SameSite=Lax`,
});
