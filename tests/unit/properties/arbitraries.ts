import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import LZString from 'lz-string';
import {
  cookies,
  jwt,
  local,
  random,
  readableCookie,
  records,
  session,
  type Stored,
  uuid,
} from '../support/build';

/** CI makes a short seeded run. `FUZZ_RUNS` and `FUZZ_SEED` make a longer or another one. */
export const runs = (count: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20261221),
  numRuns: count * Number(process.env.FUZZ_RUNS ?? 1),
});

const seed = fc.nat().map(String);
const encode = (encoding: BufferEncoding) => (text: string) => Buffer.from(text).toString(encoding);

const WRAPPERS: Record<string, (text: string) => string> = {
  object: (text) => JSON.stringify({ state: { value: text }, version: 1 }),
  list: (text) => JSON.stringify([1, 'x', [text]]),
  quotes: (text) => JSON.stringify(text),
  percent: encodeURIComponent,
  base64: encode('base64'),
  base64url: encode('base64url'),
  query: (text) => `a=1&d=${encodeURIComponent(text)}`,
  gzip: (text) => gzipSync(text).toString('base64'),
  lzBase64: LZString.compressToBase64,
  lzUri: LZString.compressToEncodedURIComponent,
  lzUtf16: LZString.compressToUTF16,
};

export const wrapperStack = fc
  .array(fc.constantFrom(...Object.keys(WRAPPERS)), { maxLength: 5 })
  // Compressing lz-string's wide form again, at once, is a stated limit.
  .filter((stack) => !/lzUtf16,lz/.test(stack.join()));
export const wrap = (text: string, stack: string[]) =>
  stack.reduce((inner, name) => WRAPPERS[name]!(inner), text);

const bytes = (text: string) => ({ $type: 'bytes', base64: encode('base64')(text) });

export const HOLDERS: Record<string, (text: string) => Stored> = {
  localStorage: (text) => local({ k: text }),
  typeTag: (text) => local({ k: `__q_strn|${text}` }),
  sessionStorage: (text) => session({ k: text }),
  cookie: (text) => cookies(readableCookie('k', text)),
  splitCookie: (text) => {
    const size = Math.ceil(text.length / 11);
    const parts = Array.from({ length: 11 }, (_, index) =>
      readableCookie(`k.${index}`, text.slice(index * size, (index + 1) * size)),
    );
    return cookies(...parts.reverse());
  },
  record: (text) => records({ k: { nested: [text] } }),
  bytes: (text) => records({ k: bytes(text) }),
  map: (text) => records({ k: { $type: 'Map', entries: [[1, text]] } }),
  set: (text) => records({ k: { $type: 'Set', values: [text] } }),
};

export const anyJwt = fc
  .record({ sub: fc.string({ minLength: 1, unit: 'grapheme' }), jti: seed })
  .map((claims) => jwt(claims));

export const anyOpaque = fc.oneof(
  fc
    .tuple(seed, fc.integer({ min: 20, max: 300 }), fc.constantFrom('base64url', 'base64', 'hex'))
    .map((args) => random(...args)),
  seed.map(uuid),
);

const APP_NAMES =
  'id uuid title body author authorId etag hash sha checksum key slug url image createdAt items data value state cursor version tags price owner user profile settings cache draft accessibility passengers credit address code signature ref traceId deviceId clientId'.split(
    ' ',
  );

function json(names: string[], leaf: fc.Arbitrary<unknown>) {
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, leaf, fc.array(tie('value'), { maxLength: 6 }), tie('object')),
    object: fc.dictionary(fc.constantFrom(...names), tie('value'), { maxKeys: 6 }),
  })).object as fc.Arbitrary<Record<string, unknown>>;
}

const appLeaf = fc.oneof(
  anyOpaque,
  fc.lorem({ maxCount: 12 }),
  fc.constantFrom(
    'Session expired, sign in again',
    'Bearer bonds',
    'A token of thanks',
    'https://cdn.example.com/a.png?w=200',
  ),
  fc.string({ unit: 'grapheme' }),
  fc.double(),
  fc.boolean(),
);

/** What apps store: ids, hashes and prose under ordinary names. */
export const appData = json(APP_NAMES, appLeaf);

const TELLING_NAMES =
  'token tokens accessToken refresh_token refreshTokens access refresh jwt auth session sid sessionId login identity at rt secret ticket password pwd client_secret Authorization kind type name expires_in token_type email csrf nonce iv ciphertext kty d remember authdata basic acme_rt priv privateKey secretAccessKey'.split(
    ' ',
  );

const tellingLeaf = fc.oneof(
  appLeaf,
  anyOpaque,
  fc.tuple(fc.oneof(anyJwt, anyOpaque), wrapperStack).map(([token, stack]) => wrap(token, stack.slice(0, 2))),
  anyOpaque.map((token) => `Bearer ${token}`),
  fc.constantFrom(
    'refresh',
    'access',
    'id',
    'AccessToken',
    random('aws', 40, 'base64'),
    'mysql://ines:hunter2@db.example.com/app',
    `Basic ${btoa('ines:hunter2!x')}`,
    btoa('ines:hunter2!x'),
    'ines@example.com',
    `ghp_${random('g', 36, 'hex')}`,
  ),
);

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** Every way in which apps join words into a name. */
export function spellings(words: string[]): string[] {
  const [first = '', ...rest] = words;
  const snake = words.join('_');
  return [
    first + rest.map(capitalised).join(''),
    words.map(capitalised).join(''),
    snake,
    snake.toUpperCase(),
    words.join('-'),
    words.join(''),
    words.join('').toUpperCase(),
  ];
}

/** App data with tokens, look-alikes and the names that matter strewn through it. */
export const mixedData = json([...APP_NAMES.slice(0, 20), ...TELLING_NAMES], tellingLeaf);
