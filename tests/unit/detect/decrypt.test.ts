import { createCipheriv } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { audit, cookie, cookies, local, random, records, severities, type Stored } from '../support/build';

const TOKEN = random('refresh');
const PLAINTEXT = JSON.stringify({ refreshToken: TOKEN });
const KEY = Buffer.from(random('key', 64, 'hex'), 'hex');
const PASSPHRASE = 'garden-gate-47';
/** `CryptoJS.AES.encrypt(PLAINTEXT, PASSPHRASE)`, by crypto-js 4.2. */
const SALTED =
  'U2FsdGVkX19qveTIlOvjXqNIZfltWGEET4UtVgi2wyE4ocRTjNB0uPZ8FbysBtmAEcAexOsoH7A0G4rJP9v+zyZUvR6cM4wEimkjediowT4=';

function encrypt(mode: 'gcm' | 'cbc') {
  const iv = Buffer.from(random('iv', mode === 'gcm' ? 24 : 32, 'hex'), 'hex');
  const cipher: any = createCipheriv(`aes-256-${mode}`, KEY, iv);
  const data = Buffer.concat([cipher.update(PLAINTEXT), cipher.final()]);
  return { iv, data, tag: mode === 'gcm' ? cipher.getAuthTag() : Buffer.alloc(0) };
}

const [gcm, cbc] = [encrypt('gcm'), encrypt('cbc')];
const bytes = (...parts: Buffer[]) => ({ $type: 'bytes', base64: Buffer.concat(parts).toString('base64') });
const joined = (...parts: Buffer[]) => parts.map((part) => part.toString('hex')).join(':');

describe('with its key in the storage, ciphertext is judged as the token in it', () => {
  it.each<[string, Stored]>([
    ['a passphrase', local({ currentUser: SALTED, config: { secretKey: PASSPHRASE } })],
    ['CBC under a key in hex', local({ user: joined(cbc.iv, cbc.data), encKey: KEY.toString('hex') })],
    [
      'GCM under a key in base64',
      local({ auth: joined(gcm.iv, gcm.tag, gcm.data), key: KEY.toString('base64') }),
    ],
    [
      'WebCrypto under a JWK',
      records({
        session: { iv: bytes(gcm.iv), ciphertext: bytes(gcm.data, gcm.tag) },
        vault: { kty: 'oct', k: KEY.toString('base64url') },
      }),
    ],
  ])('%s', (_, stored) => {
    const report = audit(stored);
    expect(report.tokens).toMatchObject([{ type: 'refresh', length: TOKEN.length }]);
    expect(report.tokens[0]?.locations[0]?.layers).toContain('decrypted');
    expect(severities(report, 'encrypted-token-storage')).toEqual([]);
  });
});

it.each<[string, Stored]>([
  ['another key', local({ currentUser: SALTED, secretKey: 'another-gate' })],
  [
    'a key that scripts cannot read',
    { ...local({ currentUser: SALTED }), ...cookies(cookie('key', PASSPHRASE)) },
  ],
])('stays ciphertext beside %s', (_, stored) => {
  const report = audit(stored);
  expect([report.tokens, severities(report, 'encrypted-token-storage')]).toEqual([[], ['medium']]);
});
