import { LIMITS } from '../model/limits';
import { MAX_KEPT_NAME, memoize } from './memoize';
import { createSearch } from './search/search';
import {
  BASE64_DEFLATE_PREFIX,
  BASE64_TEXT_PREFIX,
  DATABASE_PREFIX,
  JOSE_PREFIX,
  LZ_BASE64_PREFIX,
  LZ_WIDE_PREFIX,
  SALTED_PREFIX,
  SEALED_PREFIX,
  startsWith,
} from './unwrap/encoding-prefixes';
import { VENDOR_PREFIX } from './vendors/prefixes';
import { ABBREVIATED_KEY, ALL_WORDS, anyWord } from './vocabulary';

const wordsOf = (isLength: (length: number) => boolean): string =>
  anyWord(ALL_WORDS.filter(({ length }) => isLength(length)));

const BEGINNINGS = [
  BASE64_TEXT_PREFIX,
  LZ_BASE64_PREFIX,
  BASE64_DEFLATE_PREFIX,
  DATABASE_PREFIX,
  SALTED_PREFIX,
  SEALED_PREFIX,
  'base64-|Basic [A-Za-z\\d+/]{8}|-----BEGIN|[Dd][Pp][Oo][Pp] ',
  VENDOR_PREFIX,
].join('|');
/** Inside a text, a value follows a quote, a parameter's name or a type tag. */
const BEFORE_VALUE = `["'=|]`;
const AT_START = startsWith(`${BEGINNINGS}|${LZ_WIDE_PREFIX}`);

/**
 * The search's table mixes up the patterns of a group, so those that begin alike share one. A short pattern lets any
 * ending pass for its whole group, and must not join one whose beginnings are common in ids and hashes.
 */
export const PATTERNS = [
  wordsOf((length) => length > 3),
  `${wordsOf((length) => length === 3)}|${JOSE_PREFIX}`,
  `${wordsOf((length) => length < 3)}|${BEFORE_VALUE}${LZ_WIDE_PREFIX}`,
  // An escape could hide anything.
  `%[2-7C-Fc-f][0-9A-Fa-f]|\\\\u00[2-7]|\\[{${LIMITS.depth}}|[\\]}]{${LIMITS.depth}}`,
  `${BEFORE_VALUE}(?:${BEGINNINGS})`,
];
const search = createSearch(PATTERNS);

/** False only when nothing in the text can matter. It does not say that anything does. */
export function mayHoldToken(text: string): boolean {
  return (text.length >= 10 && AT_START.test(text)) || (text.length >= 2 && search(text));
}

/** The same test for the key of an entry. */
export const keyMayHoldToken = (key: string): boolean => mayHoldToken(key) || ABBREVIATED_KEY.test(key);

/** The positions in a JSON text of all that can matter, in order. */
export function findHits(json: string): number[] {
  const hits: number[] = [];
  search(json, hits);
  return hits.sort((a, b) => a - b);
}

function bytesMayHoldToken(bytes: Uint8Array): boolean {
  const [first = 0, second = 0] = bytes;
  const deflated = (first === 0x1f && second === 0x8b) || first === 0x78;
  return (
    deflated ||
    AT_START.test(String.fromCharCode((first << 8) | second)) ||
    mayHoldToken(new TextDecoder().decode(bytes))
  );
}

const nameMayMatter = memoize((name) => name === '$type' || mayHoldToken(name));

/** The items of a list repeat their names in the same order, and comparing is cheaper than looking up. */
const harmlessNames = Array<string>(256).fill('');

/** `slot` is any number that the same field of the next item has too. */
export function fieldMayMatter(name: string, slot: number): boolean {
  if (harmlessNames[slot & 255] === name) return false;
  if (nameMayMatter(name)) return true;
  if (name.length <= MAX_KEPT_NAME) harmlessNames[slot & 255] = name;
  return false;
}

/** A record with more objects than this may hold a token, unseen. */
export const MAX_NODES = 100_000;
let nodesLeft = 0;
let isChance: ((text: string) => boolean) | undefined;

/** By index, as Firefox lets no method of a page's array call us. A sparse array can be billions long. */
function arrayMayHoldToken(items: unknown[], depth: number): boolean {
  const { length } = items;
  if (length > 1_000_000) return true;
  for (let index = 0; index < length; index++) if (valueMayHoldToken(items[index], depth)) return true;
  return false;
}

function fieldsMayHoldToken(fields: Record<string, unknown>, depth: number): boolean {
  let slot = depth * 16;
  for (const name in fields) {
    if (fieldMayMatter(name, slot++)) return fields.$type !== 'Date';
    if (valueMayHoldToken(fields[name], depth)) return true;
  }
  return false;
}

/** That of the last plain object. In Firefox each question to a page's object is slow, and this takes only one. */
let plainPrototype: unknown = Object.prototype;

/** Not by `instanceof`: in Firefox the page's objects come from another realm. */
function tagOf(value: object): string {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === plainPrototype) return 'Object';
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag === 'Object') plainPrototype = prototype;
  return tag;
}

function objectMayHoldToken(value: object, depth: number): boolean {
  if (Array.isArray(value)) return arrayMayHoldToken(value, depth);
  const tag = tagOf(value);
  if (tag === 'Object') return fieldsMayHoldToken(value as Record<string, unknown>, depth);
  if (tag === 'Date' || tag === 'RegExp') return false;
  if (tag === 'Blob' || tag === 'File') return !/^(?:image|audio|video|font)\//.test((value as Blob).type);
  if (value instanceof Map || value instanceof Set) return objectMayHoldToken([...value], depth);
  if (value instanceof ArrayBuffer) return bytesMayHoldToken(new Uint8Array(value));
  return value instanceof Uint8Array ? bytesMayHoldToken(value) : !/^(?:Float|Big|Int|Uint[13])/.test(tag);
}

function valueMayHoldToken(value: unknown, depth: number): boolean {
  if (typeof value === 'string') return mayHoldToken(value) && !isChance?.(value);
  if (typeof value !== 'object' || value === null) return false;
  return depth >= LIMITS.depth || --nodesLeft < 0 || objectMayHoldToken(value, depth + 1);
}

/** The same test for a stored record, live or encoded. What it cannot see into, or is cyclic, may hold a token. */
export function recordMayHoldToken(value: unknown, maxNodes = MAX_NODES): boolean {
  isChance = undefined;
  nodesLeft = maxNodes;
  return valueMayHoldToken(value, 0);
}

/** The same again, less the texts that a closer look clears. */
export function recordHasHit(value: unknown, depth: number, clears: (text: string) => boolean): boolean {
  isChance = clears;
  nodesLeft = MAX_NODES;
  return valueMayHoldToken(value, depth);
}
