/**
 * How each encoding begins, as regular expression sources. The decoders and the prefilter share them,
 * so that the prefilter cannot drop a text that a decoder would have opened.
 */

/** Four base64 digits that spell three ASCII characters. */
const ASCII_GROUP = '[C-Za-f][A-HQ-Xg-nw-z0-3][ABEFIJMNQRUVYZcdghklopstwx014589][\\w+/-]';

/** `{` and then a quote or white space. */
const OBJECT = 'e[wy][AIJko0][\\w+/-]';

export const JOSE_PREFIX = `${OBJECT}(?:${ASCII_GROUP}){2}`;

/** JSON may turn from ASCII at once: after `{"`, `[`, or one or two quotes. */
const JSON_START = '(?:ey[I-L]|W[yz3][\\w+/-]|I[s-v][\\w+/-]|Ilw)[\\w+/-]{13}';

/** The second digit of a UTF-8 sequence. */
const CONTINUES = '[I-LY-bo-r4-7]';

/** Two characters beyond ASCII, as lz-string's wide forms begin. */
const WIDE_TEXT = `(?:4${CONTINUES}[CGKOSWaeimquy26+-][\\w+/-][w-z0-7]${CONTINUES}|[w-z0-3]${CONTINUES}[DHLPTXbfjnrvz37/_]\\w[g-v])[\\w+/-]{48}`;

export const BASE64_TEXT_PREFIX = `(?:${ASCII_GROUP}){4}|${JSON_START}|${WIDE_TEXT}`;

/** gzip and zlib headers. */
export const BASE64_DEFLATE_PREFIX = '(?:H4sI|eJ[w-z]|eN[o-r])[\\w+/-]{21}';

/** lz-string writes two zero bits, the first character with its low bit first, and then a 3-bit code. */
export const LZ_BASE64_PREFIX =
  '[A-P](?:[IQYow4](?:[A-Za-f][QRTVWghjlmwxz12]|[g-j])|[LTbrz7][A-D])[A-Za-z0-9+/$-]{16}|ES[A-Za-f][A-Za-z0-9+/$-]{48}';

function lzFirstCharacters(): string {
  let characters = '';
  for (let code = 0x21; code < 0x7f; code++) {
    let reversed = 0;
    for (let bit = 0; bit < 8; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
    for (const nextCode of reversed < 8 ? [] : [0, 1, 6]) {
      const bits = (reversed << 3) | nextCode;
      const range = (first: number, count: number): string =>
        `${String.fromCharCode(first)}-${String.fromCharCode(first + count - 1)}`;
      characters += range((bits << 2) + 32, 4) + range(bits << 3, 8);
    }
  }
  return characters;
}

/** The same bits in lz-string's 15-bit and 16-bit forms. */
export const LZ_WIDE_PREFIX = `[${lzFirstCharacters()}]`;

/** Storage helpers keep a value's type in front of it, as in `__q_strn|`. */
export const TYPE_TAG_PREFIX = '__\\w{1,12}\\|';

export const SEALED_PREFIX = 'v[1-4]\\.(?:local|public)\\.|gAAAAA|Fe26\\.2\\*';

/** `Salted__` in base64, as CryptoJS and OpenSSL write it. */
export const SALTED_PREFIX = 'U2FsdGVkX1';

/** That, or an IV and ciphertext joined by a colon. */
export const ENCRYPTED_TEXT = new RegExp(
  `^(?:${SALTED_PREFIX}[\\w+/=]{30,}|(?:[0-9a-f]{24}|[0-9a-f]{32}):(?:[0-9a-f]{32}:)?[0-9a-f]{32,}|[\\w+/]{16}:[\\w+/]{40,}=*)$`,
);

export const DATABASE_PREFIX = '(?:postgres(?:ql)?|mysql|mongodb(?:\\+srv)?|rediss?)://';

export function startsWith(prefix: string): RegExp {
  return new RegExp(`^(?:${prefix})`);
}
