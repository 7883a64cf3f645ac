import { PREFIX_LENGTH } from './regex-prefixes';
import { buildTables, LANES, type Tables } from './tables';

/*
 * Searches for several patterns at once, some ten times faster than their regular expressions would.
 * It reads two characters a step and looks the pair up in a table, whose bits say which patterns could
 * have that pair first, second or third. Where three pairs agree, a second table checks the first eight
 * characters, and only then does a regular expression run.
 */

const CHUNK = 16_384;
/** The tables read this far past a position. */
const OVERLAP = PREFIX_LENGTH + 2;
/** Below this, a call to the encoder costs more than reading the text itself. */
const ENCODE_FROM = 96;

const encoder = new TextEncoder();
const codes = new Uint8Array(CHUNK + 2 * OVERLAP);
/** Low byte first, as on every platform that runs a browser. */
const pairs = new Uint16Array(codes.buffer);

/** Copies a part of the text as 7-bit codes, with zeros after it. */
function load(text: string, start: number, length: number, into: Uint8Array): void {
  const encoded = length < ENCODE_FROM ? null : encoder.encodeInto(text.slice(start, start + length), into);
  if (encoded?.read !== length || encoded.written !== length) {
    for (let index = 0; index < length; index++) into[index] = Math.min(text.charCodeAt(start + index), 127);
  }
  for (let index = 0; index < OVERLAP; index++) into[length + index] = 0;
}

/**
 * The next place where three pairs agree, times 1,024, plus its lanes. Zero when there is none.
 * Numbers stand in for the constants, which a bundler turns into variables that are slow to read.
 */
function nextCandidate(table: Int32Array, text: Uint16Array, from: number, end: number): number {
  let state = 0;
  // Four pairs a turn take a third less time than one. The last turn may find a place past the end.
  for (let index = from; index < end; index += 4) {
    const first = ((state << 10) | 1023) & (table[text[index] as number] as number);
    const second = ((first << 10) | 1023) & (table[text[index + 1] as number] as number);
    const third = ((second << 10) | 1023) & (table[text[index + 2] as number] as number);
    state = ((third << 10) | 1023) & (table[text[index + 3] as number] as number);
    if ((first | second | third | state) >> 20 === 0) continue;
    if (first >> 20 !== 0) return ((index - 2) << 10) | (first >> 20);
    if (second >> 20 !== 0) return ((index - 1) << 10) | (second >> 20);
    return third >> 20 !== 0 ? (index << 10) | (third >> 20) : ((index + 1) << 10) | (state >> 20);
  }
  return 0;
}

function beginsAsPrefix(table: Int32Array, text: Uint8Array, at: number): boolean {
  let prefixes = -1;
  for (let position = 0; position < 8; position++)
    prefixes &= table[(text[at + position] as number) | (position << 8)] as number;
  return prefixes !== 0;
}

/** Whether three pairs agree anywhere in a short text, without the copy. */
function hasCandidate(table: Int32Array, text: string): boolean {
  const { length } = text;
  let state = 0;
  let seen = 0;
  let index = 1;
  for (; index < length; index += 2) {
    const first = text.charCodeAt(index - 1);
    const second = text.charCodeAt(index);
    if ((first | second) > 127) return true;
    state = ((state << 10) | 1023) & (table[first | (second << 8)] as number);
    seen |= state;
  }
  const last = index === length ? Math.min(text.charCodeAt(index - 1), 127) : 0;
  state = ((state << 10) | 1023) & (table[last] as number);
  return (seen | state | (((state << 10) | 1023) & (table[0] as number))) >> 20 !== 0;
}

/** Gives a function that says whether any of five regular expression sources matches. With a list, it adds each position. */
export function createSearch(patterns: string[]): (text: string, hits?: number[]) => boolean {
  if (2 * patterns.length > LANES) throw new RangeError('Too many patterns for one search.');
  const sticky = patterns.map((source) => new RegExp(source, 'y'));
  let built: Tables | undefined;

  return (text, hits) => {
    const tables = (built ??= buildTables(patterns));
    if (text.length < ENCODE_FROM && !hasCandidate(tables.pairs, text)) return false;
    for (let start = 0; start < text.length; start += CHUNK) {
      const rest = text.length - start;
      load(text, start, Math.min(rest, CHUNK + OVERLAP), codes);
      const length = Math.min(rest, CHUNK);
      const end = (length + 5) >> 1;
      let found = nextCandidate(tables.pairs, pairs, 0, end);
      for (; found !== 0; found = nextCandidate(tables.pairs, pairs, (found >> 10) + 1, end)) {
        for (let lanes = found & 1023; lanes !== 0; lanes &= lanes - 1) {
          const lane = 31 - Math.clz32(lanes & -lanes);
          const at = 2 * (found >> 10) + (lane & 1);
          if (at >= length || !beginsAsPrefix(tables.prefixes[lane >> 1] as Int32Array, codes, at)) continue;
          const pattern = sticky[lane >> 1] as RegExp;
          pattern.lastIndex = start + at;
          if (!pattern.test(text)) continue;
          if (!hits) return true;
          hits.push(start + at);
        }
      }
    }
    return hits !== undefined && hits.length > 0;
  };
}
