// The tokens of all tests and benchmarks. None is signed: the product checks no signature to grade one.
import { createHash, randomBytes } from 'node:crypto';

export const PERSON = { name: 'Robin Example', email: 'robin@example.com', phone_number: '+1 202 555 0143' };

export const nowInSeconds = (): number => Math.floor(Date.now() / 1000);

export const base64url = (value: unknown): string =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)).toString('base64url');

export const fingerprint = (token: string): string => createHash('sha256').update(token).digest('hex');

export const opaqueToken = (): string => randomBytes(32).toString('base64url');

/** Has only the claims that it is given. Without `sign`, it is another token on each call. */
export function encodeJwt(
  header: object,
  claims: object,
  sign: (signed: string) => string = () => randomBytes(64).toString('base64url'),
): string {
  const signed = `${base64url(header)}.${base64url(claims)}`;
  return `${signed}.${sign(signed)}`;
}

type Claims = { iat?: number } & Record<string, unknown>;

function issued({ iat = nowInSeconds(), ...claims }: Claims, lifetime: number): object {
  return { iss: 'https://login.example', sub: 'u-1001', iat, exp: iat + lifetime, ...claims };
}

/** No rule objects to it, so its place alone sets the grade. It lives half an hour from `iat`, by default now. */
export const accessToken = (claims: Claims = {}, header: object = {}): string =>
  encodeJwt(
    { alg: 'ES256', typ: 'at+jwt', ...header },
    issued({ aud: 'https://api.example', client_id: 'notes', scope: 'notes:read', ...claims }, 1800),
  );

/** Carries the personal data of `PERSON`. */
export const idToken = (claims: Claims = {}): string =>
  encodeJwt(
    { alg: 'ES256', typ: 'JWT' },
    issued({ aud: 'notes', nonce: 'n-71c2', auth_time: 1_700_000_000, ...PERSON, ...claims }, 3000),
  );
