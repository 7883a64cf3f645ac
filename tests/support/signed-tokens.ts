// Tokens with real signatures, made with Node's crypto so that they test `jose` from outside.
import { constants, createHmac, generateKeyPairSync, type KeyObject, sign } from 'node:crypto';
import { encodeJwt, opaqueToken } from './tokens';

export const ALGORITHMS = ['HS256', 'RS256', 'PS256', 'ES256', 'EdDSA'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

const CLAIMS = { iss: 'https://login.example', sub: 'u-1001' };

export const hmacToken = (secret: string | Buffer): string =>
  encodeJwt({ alg: 'HS256' }, CLAIMS, (text) =>
    createHmac('sha256', secret).update(text).digest('base64url'),
  );

export function keyPairToken(
  alg: Exclude<Algorithm, 'HS256'>,
  header: object = {},
  modulusLength = 2048,
): { token: string; publicKey: KeyObject; privateKey: KeyObject } {
  const { publicKey, privateKey } =
    alg === 'ES256'
      ? generateKeyPairSync('ec', { namedCurve: 'P-256' })
      : alg === 'EdDSA'
        ? generateKeyPairSync('ed25519')
        : generateKeyPairSync('rsa', { modulusLength });
  const pss = alg === 'PS256' && { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 };
  const key = { key: privateKey, dsaEncoding: 'ieee-p1363', ...pss } as const;
  const token = encodeJwt({ alg, ...header }, CLAIMS, (text) =>
    sign(alg === 'EdDSA' ? null : 'sha256', Buffer.from(text), key).toString('base64url'),
  );
  return { token, publicKey, privateKey };
}

export const pemOf = (key: KeyObject): string => String(key.export({ type: 'spki', format: 'pem' }));

/** A token with the secret or PEM that verifies it. */
export function signedToken(alg: Algorithm): { token: string; key: string } {
  if (alg === 'HS256') {
    const key = opaqueToken();
    return { token: hmacToken(key), key };
  }
  const { token, publicKey } = keyPairToken(alg);
  return { token, key: pemOf(publicKey) };
}

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/** Flips the lowest bit of one base64 digit. */
export function withOneByteChanged(token: string, index: number): string {
  return [...token].with(index, DIGITS[DIGITS.indexOf(token.at(index)!) ^ 1] ?? 'A').join('');
}
