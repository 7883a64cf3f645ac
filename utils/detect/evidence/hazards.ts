import type { JsonObject } from '../../model/json';
import type { TokenType } from '../../model/vocabulary';
import { enclosingSubjects, type Spot } from '../spot';
import { base64ToText } from '../unwrap/bytes';
import { DATABASE_OPENING } from '../unwrap/openings';
import { ciphertextInObject, ciphertextInText } from './ciphertext';
import { shapeOf } from './shape';
import { hasSibling, siblingsOf } from './siblings';

/** Something stored that is no token, yet matters to a rule. */
export interface HazardKind {
  kind: 'secret' | 'key' | 'locked-key' | 'ciphertext' | 'profile';
  /** Finishes "... is stored in", such as "A password". */
  what: string;
  /** `standsFor` is null when its names do not tie it to a sign-in. */
  ciphertext?: { standsFor: TokenType | null; isKeyGone: boolean };
}

const EMAIL = /^[^@\s]+@[^@\s]+\.\w+$/;
const TEXT_CATALOGUE =
  /^(?:translations?|locales?|lang|messages|labels|strings|errors|validation|schema|routes|fields|placeholders)$/;
const NOT_A_PASSWORD =
  /^(?:[*•x]+|null|undefined|true|false|string|required|hidden|enabled|disabled|none|<.*>|\[.*\]|\$?\{.*\}|\/.*|https?:.*|\$(?:2[aby]|argon2\w*|scrypt)\$.*|pbkdf2.*|[0-9a-f]{32,})$/i;

function isPassword(spot: Spot, text: string): boolean {
  if (text.length < 4 || text.length > 128 || NOT_A_PASSWORD.test(text)) return false;
  const [near] = siblingsOf(spot);
  const logins = [...near]
    .filter(([name]) => /^(?:user(?:name)?|email|login)$/.test(name))
    .map(([, value]) => value);
  if (
    logins.some(
      (login) => typeof login === 'string' && EMAIL.test(login) && !/^(?:you|name|user|email)@/.test(login),
    )
  )
    return true;
  if (
    enclosingSubjects(spot).some(
      ({ name, meaning }) => /i18n/i.test(name) || meaning.words.some((word) => TEXT_CATALOGUE.test(word)),
    )
  )
    return false;
  // A label has letters only, and a message has spaces.
  const readsAsLabel = /^[\p{L}\p{M}._:*-]+$|\s/u.test(text);
  if (spot.subject.meaning.words.at(-1) === 'pass' && logins.length === 0) return false;
  if (!readsAsLabel) return true;
  const realLogin = logins.some(
    (login) =>
      typeof login === 'string' && /^[a-z][\w.]+$/.test(login) && !/user|mail|login|name/.test(login),
  );
  return realLogin || (spot.depth === 0 && !/pass/i.test(text));
}

/** Without the scheme, a server's token can be `id:secret` in base64 too, so the rest must be a person's choice. */
function isBasicLogin({ subject: { meaning } }: Spot, text: string): boolean {
  const marked = text.startsWith('Basic ');
  if (text.length > 400 || !(marked || meaning.role === 'auth' || meaning.words.includes('basic')))
    return false;
  const [, password] =
    /^[\w.@+-]{2,80}:([ -~]{4,})$/.exec(base64ToText(marked ? text.slice(6) : text) ?? '') ?? [];
  return password !== undefined && (marked || (password.length < 20 && !NOT_A_PASSWORD.test(password)));
}

/** 32 or 64 bytes in hex, base64 or base58. A wrapped key is longer, or has parts. */
const RAW_KEY = /^(?:(?:0x)?(?:[0-9a-f]{64}){1,2}|(?:[\w+/-]{43,44}|[\w+/-]{86,88})=*)$/i;

function privateKeyIn({ subject }: Spot, text: string): HazardKind | null {
  if (text.startsWith('-----BEGIN') && /^[A-Z -]+PRIVATE KEY/.test(text) && !text.includes('ENCRYPTED'))
    return { kind: 'key', what: 'A private key in PEM form' };
  const isRaw = subject.meaning.role === 'private-key' && RAW_KEY.test(text) && shapeOf(text) === 'random';
  return isRaw ? { kind: 'key', what: 'A private key, as text,' } : null;
}

function serverSecretIn(spot: Spot, text: string): HazardKind | null {
  if (!['random', 'uuid', 'short'].includes(shapeOf(text))) return null;
  if (spot.subject.meaning.words.at(-1) === 'secret') return { kind: 'secret', what: 'A client secret' };
  // With a session token, it is the temporary key that Cognito gives to browsers.
  const lasts = text.length === 40 && !hasSibling(siblingsOf(spot)[0], /sessiontoken$/);
  return lasts ? { kind: 'secret', what: 'A long-term AWS key' } : null;
}

const DATABASE_URL = new RegExp(`^(?:${DATABASE_OPENING})[^\\s:@/]*:([^\\s@/]{4,128})@\\S+$`);

function holdsDatabasePassword(text: string): boolean {
  const password = DATABASE_URL.exec(text)?.[1];
  return (
    password !== undefined &&
    !NOT_A_PASSWORD.test(password) &&
    !/pass|pwd|secret|postgres|root/i.test(password)
  );
}

export function hazardInText(spot: Spot, text: string): HazardKind | null {
  const { role } = spot.subject.meaning;
  if (role === 'password') return isPassword(spot, text) ? { kind: 'secret', what: 'A password' } : null;
  if (isBasicLogin(spot, text))
    return { kind: 'secret', what: 'A password, encoded for Basic authentication,' };
  const key = privateKeyIn(spot, text);
  if (key) return key;
  if (role === 'server-secret') return serverSecretIn(spot, text);
  if (holdsDatabasePassword(text)) return { kind: 'secret', what: 'A database password' };
  return ciphertextInText(spot, text);
}

export function hazardInObject(spot: Spot, object: JsonObject): HazardKind | null {
  if (object.$type === 'CryptoKey') {
    // Only a private key can sign a DPoP proof.
    if (object.keyType === 'public' || (object.keyType === 'secret' && object.extractable !== true))
      return null;
    return object.extractable === true
      ? { kind: 'key', what: 'An extractable CryptoKey' }
      : { kind: 'locked-key', what: 'A CryptoKey that cannot be exported' };
  }
  if (typeof object.kty === 'string' && (typeof object.d === 'string' || typeof object.k === 'string')) {
    return { kind: 'key', what: 'A private or secret key, as a plain JWK,' };
  }
  return ciphertextInObject(spot, object);
}
