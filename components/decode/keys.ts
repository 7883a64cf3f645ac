// Turns a pasted secret, PEM, certificate, JWK or JWKS into the keys that could have signed a token.
import { importJWK, importSPKI, importX509, type JWK } from 'jose';
import { base64ToBytes } from '../../utils/detect/unwrap/bytes';
import { isObject, type JsonObject, parseJsonObject } from '../../utils/model/json';

/** Its message completes "Could not check, because…", and quotes nothing of the key. */
export class UnusableKeyError extends Error {}

export interface CandidateKey {
  key: CryptoKey | Uint8Array;
  /** Completes "signed with…". */
  name: string;
}

const PEM = /-----BEGIN ([A-Z\d ]+)-----([^-]*)-----END \1-----/g;
const OTHER_KEY_TEXT = /-----BEGIN |\b(?:ssh-(?:rsa|ed25519)|ecdsa-sha2-\w+) AAAA|"kty"\s*:|<RSAKeyValue>/;
const RSA_ALGORITHM_DER = [48, 13, 6, 9, 42, 134, 72, 134, 247, 13, 1, 1, 1, 5, 0];
const DER_SEQUENCE = 0x30;
const DER_BIT_STRING = 0x03;
const NOT_A_SECRET = 'this is a public or private key, and the token asks for a shared secret (HMAC)';

const isHmac = (algorithm: string): boolean => algorithm.startsWith('HS');
const fromBase64 = (text: string): Uint8Array | null => base64ToBytes(text.replace(/\\[nr]|\s/g, ''));

function fromHex(text: string): Uint8Array | null {
  if (!/^(?:[\da-f]{2})+$/i.test(text)) return null;
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** A DER sequence that fills the bytes and opens with a sequence or an integer, as keys and certificates do. */
function isDer(bytes: Uint8Array): boolean {
  const [tag, first = 0] = bytes;
  const lengthBytes = first < 0x80 ? 0 : first - 0x80;
  const length = lengthBytes ? bytes.slice(2, 2 + lengthBytes).reduce((a, b) => a * 256 + b, 0) : first;
  const start = 2 + lengthBytes;
  return (
    tag === DER_SEQUENCE && start + length === bytes.length && [DER_SEQUENCE, 2].includes(bytes[start] ?? 0)
  );
}

/** Anyone can compute an HMAC with a public key, so a match with one would prove nothing. */
function refuseKeysAsSecrets(secrets: Uint8Array[]): void {
  const isKey = (bytes: Uint8Array): boolean =>
    isDer(bytes) || OTHER_KEY_TEXT.test(new TextDecoder().decode(bytes));
  if (secrets.some(isKey)) throw new UnusableKeyError(NOT_A_SECRET);
}

/** Providers hand secrets out in several encodings, and rarely say which. */
function secretsIn(text: string): CandidateKey[] {
  const trimmed = text.trim();
  const encode = (value: string): Uint8Array => new TextEncoder().encode(value);
  const readings = [
    { key: encode(text), name: 'this secret' },
    { key: encode(trimmed), name: 'this secret' },
    { key: fromBase64(trimmed), name: 'this secret, read as base64' },
    { key: fromHex(trimmed), name: 'this secret, read as hex' },
  ].flatMap(({ key, name }) => (key?.length ? { key, name } : []));
  refuseKeysAsSecrets(readings.map(({ key }) => key));
  return readings;
}

function derElement(tag: number, content: number[]): number[] {
  const { length } = content;
  const size =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return [tag, ...size, ...content];
}

/** Web Crypto does not read a bare `RSA PUBLIC KEY`. */
function pkcs1ToSpki(der: Uint8Array): number[] {
  return derElement(DER_SEQUENCE, [...RSA_ALGORITHM_DER, ...derElement(DER_BIT_STRING, [0, ...der])]);
}

function toPem(label: string, der: ArrayLike<number>): string {
  const body = btoa(Array.from(der, (byte) => String.fromCharCode(byte)).join(''));
  return `-----BEGIN ${label}-----\n${body}\n-----END ${label}-----`;
}

async function importDer(der: Uint8Array, algorithm: string): Promise<CandidateKey> {
  const name = 'the private half of this key';
  return Promise.any([
    importSPKI(toPem('PUBLIC KEY', der), algorithm).then((key) => ({ key, name })),
    importSPKI(toPem('PUBLIC KEY', pkcs1ToSpki(der)), algorithm).then((key) => ({ key, name })),
    importX509(toPem('CERTIFICATE', der), algorithm).then((key) => ({ key, name: 'this certificate’s key' })),
  ]);
}

/** The keys that import. One bad key does not hide the others. */
async function usable(imports: Promise<CandidateKey>[], algorithm: string): Promise<CandidateKey[]> {
  const results = await Promise.allSettled(imports);
  const keys = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  if (keys.length > 0) return keys;
  throw new UnusableKeyError(
    `the key is not one for ${algorithm}, is damaged, or is of a kind that this browser cannot use`,
  );
}

function pemKeysIn(text: string, algorithm: string): Promise<CandidateKey[]> {
  const blocks = [...text.matchAll(PEM)].filter(([, label]) => !label?.includes('PRIVATE'));
  if (blocks.length === 0 && text.includes('PRIVATE KEY'))
    throw new UnusableKeyError('this is a private key. Paste its public key');
  if (blocks.length === 0 && text.includes('-----')) throw new UnusableKeyError('the PEM text is cut off');
  if (/^\s*https?:\/\//.test(text))
    throw new UnusableKeyError('Tokenscope fetches nothing. Open that address, and paste what it shows');
  // Keycloak's realm key and a JWK's `x5c` come without the PEM lines.
  const bodies = blocks.length > 0 ? blocks.map(([, , body = '']) => body) : [text];
  const ders = bodies.map(fromBase64).filter((der) => der !== null && isDer(der)) as Uint8Array[];
  if (ders.length === 0 && blocks.length === 0)
    throw new UnusableKeyError(`${algorithm} needs a public key, as PEM, a certificate, a JWK or a JWKS`);
  return usable(
    ders.map((der) => importDer(der, algorithm)),
    algorithm,
  );
}

async function importPublicJwk(jwk: JWK, algorithm: string): Promise<CandidateKey> {
  const { kty, crv, x, y, n, e, k, kid } = jwk;
  const key = await importJWK({ kty, crv, x, y, n, e, k }, algorithm);
  return { key, name: kid === undefined ? 'this key' : `the key “${kid}”` };
}

function jwksNamedBy(set: unknown[], keyId: unknown): JWK[] {
  const keys: JWK[] = set.filter(isObject);
  if (keys.length === 0) throw new UnusableKeyError('the JWKS holds no key');
  const named = keys.filter(({ kid }) => keyId === undefined || kid === undefined || kid === keyId);
  if (named.length > 0) return named;
  throw new UnusableKeyError('the JWKS has no key with the token’s `kid`. The issuer may have replaced it');
}

async function jwkKeysIn(json: JsonObject, algorithm: string, keyId: unknown): Promise<CandidateKey[]> {
  const named = Array.isArray(json.keys) ? jwksNamedBy(json.keys, keyId) : [json as JWK];
  const ofKind = named.filter(({ kty }) => (kty === 'oct') === isHmac(algorithm));
  if (ofKind.length === 0) {
    throw new UnusableKeyError(
      isHmac(algorithm) ? NOT_A_SECRET : `this is a shared secret, and ${algorithm} needs a public key`,
    );
  }
  const sameName = (name: string): string => name.replace('Ed25519', 'EdDSA');
  const allowed = ofKind.filter(
    ({ alg = algorithm, use = 'sig' }) => sameName(String(alg)) === sameName(algorithm) && use === 'sig',
  );
  if (allowed.length === 0)
    throw new UnusableKeyError(
      `the key’s \`alg\` or \`use\` says that it is not for ${algorithm} signatures`,
    );
  const keys = await usable(
    allowed.map((jwk) => importPublicJwk(jwk, algorithm)),
    algorithm,
  );
  refuseKeysAsSecrets(keys.flatMap(({ key }) => (key instanceof Uint8Array ? [key] : [])));
  return keys;
}

/** Throws an `UnusableKeyError` when the text has no key for the algorithm. Never uses a key that the token names or holds. */
export async function keysIn(text: string, algorithm: string, keyId: unknown): Promise<CandidateKey[]> {
  const json = parseJsonObject(text);
  if (json && ('kty' in json || 'keys' in json)) return jwkKeysIn(json, algorithm, keyId);
  if (isHmac(algorithm)) return secretsIn(text);
  if (!text.trimStart().startsWith('{')) return pemKeysIn(text, algorithm);
  throw new UnusableKeyError(
    json ? 'this JSON is neither a JWK nor a JWKS' : 'the JSON is cut off or damaged',
  );
}
