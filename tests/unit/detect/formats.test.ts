import { createCipheriv, createHmac } from 'node:crypto';
import { deflateRawSync, deflateSync } from 'node:zlib';
import { EncryptJWT, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it } from 'vitest';
import { inspect } from '../../../utils/audit';
import { LIMITS } from '../../../utils/model/limits';
import {
  audit,
  base64url,
  cookie,
  cookies,
  jwt,
  local,
  NOW,
  PAGE,
  random,
  records,
  severities,
} from '../support/build';

const CLAIMS = { sub: 'u-4182', iat: NOW - 60, exp: NOW + 540 };
const KEY = Buffer.from(random('key', 32));
const bytes = (seed: string, length: number) => Buffer.from(random(seed, length * 2, 'hex'), 'hex');
const mac = (text: string | Buffer, hash = 'sha256') => createHmac(hash, KEY).update(text).digest();
const signed = (header: object, payload: string) => `${base64url(header)}.${payload}.${random(payload, 86)}`;

/** Under a key that says nothing, so that the format alone must give it away. */
function read(value: string) {
  const { report, secrets } = inspect({ url: PAGE, capturedAt: NOW, ...local({ x7: value }) }, {});
  expect(report.tokens).toHaveLength(1);
  const token = report.tokens[0]!;
  expect(secrets[token.fingerprint]!.value).toBe(value);
  return { ...token, claimsJson: secrets[token.fingerprint]!.claimsJson, report };
}

describe('JWS', () => {
  it.each(['RS256', 'PS256', 'ES256', 'EdDSA'])('reads one that jose signed with %s', async (alg) => {
    const { privateKey } = await generateKeyPair(alg);
    expect(read(await new SignJWT(CLAIMS).setProtectedHeader({ alg }).sign(privateKey))).toMatchObject({
      format: 'jwt',
      expiresAt: CLAIMS.exp,
      jose: { algorithm: alg, unsigned: false },
    });
  });

  const [header, payload] = jwt({ scope: 'read', note: 'x' }).split('.') as [string, string];
  const pad = (part: string) => Buffer.from(part, 'base64url').toString('base64');
  it.each([
    ['padded', jwt({ a: '??>' }).split('.').map(pad).join('.')],
    [
      'with a header that has white space',
      `${base64url('{\n  "alg": "RS256"\n}')}.${payload}.${random('s')}`,
    ],
    [
      'deflated',
      signed({ alg: 'ES256', zip: 'DEF' }, deflateRawSync(JSON.stringify(CLAIMS)).toString('base64url')),
    ],
    ['nested', signed({ alg: 'RS256', cty: 'JWT' }, base64url(jwt()))],
    ['cut off before its signature', `${header}.${payload}`],
    ['cut off in its claims', `${header}.${payload.slice(0, -6)}`],
    ['with a damaged header', `eyJhbGciOiJSUzI1.${payload}.${random('s')}`],
  ])('reads one that is %s', (_, value) => {
    expect(read(value)).toMatchObject({ format: 'jwt', expiresAt: CLAIMS.exp });
  });

  it('flags one that jose left unsigned', () => {
    expect(severities(read(new UnsecuredJWT(CLAIMS).encode()).report, 'unsigned-token')).toEqual([
      'critical',
    ]);
  });

  it('keeps big integers and UTF-8 as they are', () => {
    const json = `{"sub":9007199254740993123,"name":"Zoë 山田 🦊","exp":${CLAIMS.exp}}`;
    expect(read(signed({ alg: 'RS256' }, base64url(json))).claimsJson).toBe(json);
  });
});

describe('other formats', () => {
  it('knows a JWE, whose claims it cannot read', async () => {
    const value = await new EncryptJWT(CLAIMS)
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .encrypt(KEY);
    expect(read(value)).toMatchObject({ format: 'jwe', expiresAt: null, claimsJson: null });
  });

  it('reads the disclosures of an SD-JWT', () => {
    const disclosures = [
      '["c2FsdA", "email", "nila@example.com"]',
      '["cw","n",9007199254740993123]',
      '["cw", "DE"]',
      '["cw","bad",]',
    ];
    const found = read(`${jwt({ _sd_alg: 'sha-256' })}~${disclosures.map(base64url).join('~')}~`);
    expect(found).toMatchObject({
      format: 'sd-jwt',
      expiresAt: CLAIMS.exp,
      pii: [{ category: 'email', path: 'email' }],
    });
    expect(found.claimsJson).toContain('"n":9007199254740993123,"disclosure 3": "DE"}');
  });

  it('reads a public PASETO, and knows a local one', () => {
    const message = JSON.stringify({ sub: 'u-1', exp: new Date(CLAIMS.exp * 1000) });
    const body = Buffer.concat([Buffer.from(message), bytes('signature', 64)]).toString('base64url');
    expect(read(`v4.public.${body}`)).toMatchObject({ format: 'paseto', expiresAt: CLAIMS.exp });
    expect(read(`v4.local.${random('local', 120)}.${base64url({ kid: 1 })}`).format).toBe('paseto');
  });

  it('reads the time of a Fernet token', () => {
    const start = Buffer.alloc(9, 0);
    start.writeUInt8(0x80);
    start.writeUInt32BE(CLAIMS.iat, 5);
    const cipher = createCipheriv('aes-128-cbc', KEY.subarray(16), bytes('iv', 16));
    const body = Buffer.concat([start, bytes('iv', 16), cipher.update('u-4182'), cipher.final()]);
    expect(read(Buffer.concat([body, mac(body)]).toString('base64url'))).toMatchObject({
      format: 'fernet',
      issuedAt: CLAIMS.iat,
    });
  });

  it('reads the expiry of an Iron seal', () => {
    const fields = [
      random('a', 64, 'hex'),
      random('iv', 22),
      random('data', 64),
      CLAIMS.exp * 1000,
      random('b', 64, 'hex'),
      random('mac'),
    ];
    expect(read(`Fe26.2*1*${fields.join('*')}~2`)).toMatchObject({ format: 'iron', expiresAt: CLAIMS.exp });
  });

  const user = { user_id: 4182 };
  it.each([
    ['Express', `s:${random('id', 32)}.${mac('id').toString('base64').slice(0, 43)}`],
    ['Flask', `${base64url(user)}.Z2abcA.${mac('x', 'sha1').toString('base64url')}`],
    [
      'Django',
      `.${deflateSync(JSON.stringify(user)).toString('base64url')}:1tQx9Z:${mac('x').toString('base64url')}`,
    ],
    ['Rails', `${btoa(JSON.stringify(user))}--${mac('x', 'sha1').toString('hex')}`],
    ['ASP.NET Core', `CfDJ8${random('asp', 200)}`],
    [
      'Laravel',
      btoa(JSON.stringify({ iv: random('iv', 24), value: random('v', 88), mac: random('m', 64, 'hex') })),
    ],
  ])('knows a cookie that %s signed', (maker, value) => {
    const { tokens } = audit(cookies(cookie('shop_session', encodeURIComponent(value))));
    expect(tokens).toMatchObject([{ format: 'signed-cookie', type: 'session' }]);
    expect(tokens[0]!.evidence.join(' ')).toContain(maker);
  });

  it.each([
    ['ya29.', 'access'],
    ['gho_', 'access'],
    ['ghr_', 'refresh'],
    ['ory_rt_', 'refresh'],
  ])('types a token that starts with %s as %s', (prefix, type) => {
    expect(read(prefix + random(prefix, 72, 'hex'))).toMatchObject({ format: 'opaque', type });
  });

  it.each([
    `${base64url({ theme: 'dark', zoom: 2 })}.${base64url({ open: true })}.${random('s')}`,
    `gAAAAA${random('short', 30)}`,
    'v4.public.announcement',
    'Fe26.2*only*three',
  ])('does not take %s for a token', (value) => {
    expect(audit(local({ x7: value })).tokens).toEqual([]);
  });
});

it('names the entry from which a site holds too many tokens', () => {
  const many = Array.from({ length: LIMITS.tokens + 2 }, (_, jti) => [`t${jti}`, jwt({ jti })]);
  const { tokens, gaps } = audit(records(Object.fromEntries(many)));
  expect(tokens).toHaveLength(LIMITS.tokens);
  expect(gaps).toMatchObject([{ cause: 'limit', key: `app/items/t${LIMITS.tokens}` }]);
});
