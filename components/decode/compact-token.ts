// Finds a JWT in pasted text and decodes what is left of it, however it was wrapped or cut.
import { base64ToBytes } from '../../utils/detect/unwrap/bytes';
import { type JsonObject, parseJsonObject } from '../../utils/model/json';

export type PartName = 'header' | 'payload' | 'signature' | 'encrypted';

export interface Range {
  start: number;
  end: number;
}

export interface CompactToken {
  /** Without the line breaks. */
  value: string;
  /** Where its pieces are in the text. */
  ranges: Range[];
  /** The name of each dot-separated part that is there. */
  parts: PartName[];
  header: JsonObject | null;
  headerJson: string | null;
  claimsJson: string | null;
  /** The payload ends early, so `claimsJson` holds only its first claims. */
  isPayloadCut: boolean;
  /** What is missing or unreadable, in sentences. */
  damage: string[];
}

interface Word extends Range {
  text: string;
}

const WORD = /[\w.~-]+(?:={1,2}(?![\w-])[\w.~-]*)*/g;
/** A word in which a JSON object in base64 starts a part. */
const MAY_START = /(?:^|\.)e[wy]/;
const MAX_STARTS = 20;
/** At the 64 characters of a PEM line, far more than any server takes in a header. */
const MAX_LINES = 500;
const MAX_SALVAGE_TRIES = 200;
/** White space, and the backslash of a shell or the `>` of a quoted email. */
const WRAP = /^[ \t]*(?:\\?\r?\n[\s>]*)?$/;
const OPENS_A_LINE_OF_ITS_OWN = /^(?:-{1,2}[a-z]+ ['"]|[\w-]+[:=] ?\S)/i;

/** In base64url characters. Those of RSA depend on the key's size. */
const SIGNATURE_LENGTHS: [algorithm: RegExp, lengths: number[]][] = [
  [/^HS256$/, [43]],
  [/^HS384$/, [64]],
  [/^(?:HS512|ES256K?|Ed25519)$/, [86]],
  [/^ES384$/, [128]],
  [/^ES512$/, [176]],
  [/^EdDSA$/, [86, 152]],
  [/^[RP]S\d+$/, [171, 342, 512, 683]],
];

function signatureLengths(header: JsonObject | null): number[] {
  return SIGNATURE_LENGTHS.find(([algorithm]) => algorithm.test(String(header?.alg)))?.[1] ?? [];
}

function decodePart(part: string): string {
  // A lone last character holds no whole byte.
  const bytes = base64ToBytes(part.length % 4 === 1 ? part.slice(0, -1) : part);
  return bytes ? new TextDecoder().decode(bytes) : '';
}

function objectIn(part: string): string | null {
  const json = decodePart(part);
  return parseJsonObject(json) ? json : null;
}

function headerIn(part: string): JsonObject | null {
  const header = parseJsonObject(decodePart(part));
  return header && ('alg' in header || 'enc' in header) ? header : null;
}

/** The members that are whole in an object whose end is lost. */
function firstClaimsIn(part: string): string | null {
  const json = decodePart(part);
  const commas = [...json.matchAll(/,/g)].slice(-MAX_SALVAGE_TRIES).reverse();
  return commas.map(({ index }) => `${json.slice(0, index)}}`).find(parseJsonObject) ?? null;
}

/** The words that line wrapping made of one token. What follows a whole token is not part of it. */
function wordsOfToken(text: string, [first, ...rest]: Word[]): Word[] {
  if (!first) return [];
  const words = [first];
  let value = first.text;
  let end = first.end;
  for (const word of rest) {
    if (!WRAP.test(text.slice(end, word.start))) break;
    if (OPENS_A_LINE_OF_ITS_OWN.test(text.slice(word.start, word.end + 3))) break;
    const [header = '', , signature] = value.split('.');
    if (signature !== undefined && headerIn(word.text.split('.')[0] ?? '')) break;
    if (signature && signatureLengths(headerIn(header)).includes(signature.length)) {
      // A shorter RSA signature's length can also be where a longer one was wrapped.
      if (word.text.length < 20 || signature.length < 171) break;
    }
    words.push(word);
    value += word.text;
    end = word.end;
  }
  return words;
}

function payloadDamage(payload: string | undefined, claimsJson: string | null, isCut: boolean): string[] {
  if (!payload) return ['The payload is missing.'];
  if (!claimsJson) return ['The payload is not a JSON object, or is damaged.'];
  return isCut ? ['The payload is cut off or damaged, so only its first claims are shown.'] : [];
}

function signatureDamage(signature: string | undefined, header: JsonObject | null): string[] {
  if (signature === undefined) return ['The signature is missing.'];
  const lengths = signatureLengths(header);
  const length = signature.replace(/=*(?:~.*)?$/, '').length;
  const expected = lengths.find((each) => each >= length);
  return length > 0 && expected !== undefined && length < expected
    ? [`The signature looks cut off: it has ${length} characters, which is too few for ${header?.alg}.`]
    : [];
}

function decode(words: Word[]): CompactToken | null {
  const joined = words.map(({ text }) => text).join('');
  // A full stop after the signature ends a sentence.
  const value = joined.replace(/^((?:[^.]*\.){2}[^.]+)\.$/, '$1');
  const ranges = words.map(({ start, end }) => ({ start, end }));
  const parts = value.split('.');
  const [first = ''] = parts;
  const header = headerIn(first);
  const found = { value, ranges, header, headerJson: header && decodePart(first) };
  if (header && 'enc' in header) {
    const damage = parts.length < 5 ? [`An encrypted token has 5 parts, and this has ${parts.length}.`] : [];
    const names = parts.map((_, index): PartName => (index === 0 ? 'header' : 'encrypted'));
    return { ...found, parts: names, claimsJson: null, isPayloadCut: false, damage };
  }

  const claimsIn = (part = ''): string | null => objectIn(part) ?? firstClaimsIn(part);
  const startsWithPayload = !header && !claimsIn(parts[1]);
  const [payload, signature] = startsWithPayload ? parts : parts.slice(1);
  const claimsJson = claimsIn(payload);
  if (!header && !claimsJson) return null;
  const isPayloadCut = claimsJson !== null && !objectIn(payload ?? '');
  const damage = [
    ...(header
      ? []
      : [startsWithPayload || !first ? 'The header is missing.' : 'The header is cut off or damaged.']),
    ...payloadDamage(payload, claimsJson, isPayloadCut),
    ...signatureDamage(signature, header),
  ];
  const names: PartName[] = ['header', 'payload', 'signature'];
  return { ...found, parts: names.slice(Number(startsWithPayload)), claimsJson, isPayloadCut, damage };
}

/** The first token that has a header, or else the first of which some claims decode. */
export function findCompactToken(text: string): CompactToken | null {
  const words = [...text.matchAll(WORD)].map(({ 0: word, index }) => ({
    text: word,
    start: index,
    end: index + word.length,
  }));
  const starts = words.flatMap((word, index) => (MAY_START.test(word.text) ? index : []));
  let headless: CompactToken | null = null;
  for (const index of starts.slice(0, MAX_STARTS)) {
    const token = decode(wordsOfToken(text, words.slice(index, index + MAX_LINES)));
    if (token?.header) return token;
    headless ??= token;
  }
  return headless;
}
