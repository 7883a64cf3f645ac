import { constants, deflateRawSync } from 'node:zlib';
import { LIMITS } from '../../../utils/model/limits';
import { bareJwt, base64url, jwt, random } from '../support/build';

const MB = 1024 * 1024;
const LEVELS = 200_000;

const fill = (unit: string, size = 4 * MB) => unit.repeat(Math.ceil(size / unit.length));

/** A full flush makes a block that can be repeated, so the whole is never in memory. */
function deflateBomb(megabytes: number) {
  const block = deflateRawSync(Buffer.alloc(MB, 'a'), { finishFlush: constants.Z_FULL_FLUSH, level: 9 });
  return Buffer.concat([...Array(megabytes).fill(block), deflateRawSync('')]);
}

const gzipBomb = () =>
  Buffer.concat([Buffer.from('1f8b0800000000000003', 'hex'), deflateBomb(1024), Buffer.alloc(8)]);

/** Each code names the entry that it is making, which is one longer than the last: a gigabyte in all. */
function lzBomb() {
  let bits = '';
  const write = (value: number, width: number) => {
    bits += [...value.toString(2).padStart(width, '0')].reverse().join('');
  };
  [...'{"a'].forEach((letter, index) => {
    write(0, index === 0 ? 2 : 3);
    write(letter.charCodeAt(0), 8);
  });
  for (let code = 8; code < 46_400; code++) write(code, 32 - Math.clz32(code));
  write(2, 16);
  const bytes = bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  return Buffer.from(bytes).toString('base64');
}

function nested(wrap: (inner: unknown) => unknown, levels = LEVELS, core: unknown = 'end') {
  for (let level = 0; level < levels; level++) core = wrap(core);
  return core;
}

function cyclic() {
  const node: any = { title: 'token list', children: [] };
  node.children.push(node, { parent: node });
  return node;
}

const zipped = (payload: Buffer) =>
  `${base64url({ alg: 'RS256', zip: 'DEF' })}.${payload.toString('base64url')}.${random('zip')}`;

const WRONG_CLAIMS = [null, true, 7, -1e308, 'soon', [], [[{}]], { toString: 1, valueOf: 1 }];
const CLAIM_NAMES = 'iss sub aud exp iat nbf scope scp cnf azp token_use typ email address'.split(' ');
const everyClaim = (names: string[], value: unknown) =>
  Object.fromEntries(names.map((name) => [name, value]));

export interface BadInput {
  /** A text goes to localStorage, and anything else to IndexedDB. */
  make: () => unknown;
  /** What the report must say of the entry. Without it, the entry must be read whole. */
  gap?: RegExp;
  /** Tokens in the entry itself. */
  tokens?: number;
}

export const BAD_INPUTS: Record<string, BadInput> = {
  'arrays nested 200,000 deep': { make: () => '['.repeat(LEVELS) + ']'.repeat(LEVELS), gap: /nested/ },
  'objects nested 200,000 deep': {
    make: () => `${'{"a":'.repeat(LEVELS)}1${'}'.repeat(LEVELS)}`,
    gap: /nested/,
  },
  'a record nested 200,000 deep': { make: () => nested((inner) => ({ inner })), gap: /nested/ },
  'Maps nested 200,000 deep': {
    make: () => nested((inner) => ({ $type: 'Map', entries: [['inner', inner]] })),
    gap: /nested|layers/,
  },
  'claims nested 200,000 deep': {
    make: () =>
      `${base64url({ alg: 'RS256' })}.${base64url(`{"sub":"u-1","aud":${'['.repeat(LEVELS)}${']'.repeat(LEVELS)}}`)}.${random('deep')}`,
    gap: /nested/,
    tokens: 1,
  },
  'a disclosure nested 200,000 deep': {
    make: () => `${jwt()}~${base64url(`["salt","deep",${'['.repeat(LEVELS)}${']'.repeat(LEVELS)}]`)}~`,
    gap: /nested/,
    tokens: 1,
  },
  'a token beside deep nesting in one value': {
    make: () => `{"deep":${'['.repeat(LEVELS)}${']'.repeat(LEVELS)},"id_token":"${jwt({ jti: 'inner' })}"}`,
    gap: /nested/,
    tokens: 1,
  },
  'thirty layers of base64': {
    make: () => nested((inner) => btoa(inner as string), 30, jwt({ jti: 'inner' })),
    gap: /layers/,
  },
  'a cyclic record': { make: cyclic },
  'a record that shares its parts 2^40 times': {
    make: () => nested((inner) => [inner, inner], 40, { title: 'token' }),
    gap: /values/,
  },
  'gzip that inflates to a gigabyte': { make: () => gzipBomb().toString('base64'), gap: /inflates/ },
  'bytes that inflate to a gigabyte': {
    make: () => ({ $type: 'bytes', base64: gzipBomb().toString('base64') }),
    gap: /inflates/,
  },
  'lz-string that inflates to a gigabyte': { make: lzBomb, gap: /inflates/ },
  'claims that inflate to half a gigabyte': {
    make: () => zipped(deflateBomb(512)),
    gap: /inflates/,
    tokens: 1,
  },
  'claims that inflate to a gigabyte': { make: () => zipped(deflateBomb(1024)), gap: /token.* longer/ },
  'a JWT longer than the limit': { make: () => jwt({ filler: fill('x ', 2 * MB) }), gap: /token.* longer/ },
  'an entry longer than the limit': { make: () => 'x'.repeat(LIMITS.entrySize + 1), gap: /longer/ },
  'more tokens than the limit': {
    make: () => Array.from({ length: LIMITS.tokensPerEntry + 50 }, (_, jti) => jwt({ jti })),
    gap: /more than \d+ tokens/,
    tokens: LIMITS.tokensPerEntry,
  },
  'one token 20,000 times': { make: () => Array(20_000).fill(jwt({ jti: 'inner' })), tokens: 1 },
  '__proto__ keys': {
    make: () =>
      `{"__proto__":{"polluted":true,"access_token":"${random('proto')}"},"constructor":{"prototype":{"polluted":true}}}`,
    tokens: 1,
  },
  '__proto__ in a query and in claims': {
    make: () =>
      `__proto__=1&constructor=2&t=${bareJwt(JSON.parse('{"sub":"u-1","__proto__":{"polluted":true}}'))}`,
    tokens: 1,
  },
  'claims of the wrong type': {
    make: () => ({ access_token: WRONG_CLAIMS.map((value) => jwt(everyClaim(CLAIM_NAMES, value))) }),
    tokens: WRONG_CLAIMS.length,
  },
  'headers of the wrong type': {
    make: () => WRONG_CLAIMS.map((value) => jwt({}, everyClaim(['alg', 'typ', 'cty', 'jwk', 'iss'], value))),
    tokens: WRONG_CLAIMS.length,
  },
  ...Object.fromEntries(
    ['eyJhbGciOiJIUzI1=.', 'token=', 'Bearer '].map((unit) => [
      `megabytes of ${unit}`,
      { make: () => fill(unit), gap: /layers/ },
    ]),
  ),
  ...Object.fromEntries(
    [
      'eyJ',
      'eyJ.',
      'eyJhbGciOi',
      'eyJhbGciOiJIUzI1.',
      'eyJhbGciOiJIUzI1 ',
      'token',
      'token: ',
      '%22',
      '%',
      '"\\',
      '{"token":',
      'a@token.',
      'token--',
      'Fe26.2*',
      'gAAAAA',
      '-----BEGIN ',
      'token=&',
    ].map((unit) => [`megabytes of ${unit}`, { make: () => fill(unit) }]),
  ),
};
