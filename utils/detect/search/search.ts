import { ANY, regexPrefixes } from './regex-prefixes';

/*
 * Searches for several patterns at once, some ten times faster than their regular expressions would.
 * It reads two characters a step and looks the pair up in a table, whose bits say which patterns could
 * have that pair first, second or third. Only where three pairs agree does a regular expression run.
 */

/** Each pattern has two lanes, for a match at an even and at an odd position. */
const LANES = 10;
/** Stands for every character beyond ASCII. */
const WIDE = 127;
const CHUNK = 16_384;
const OVERLAP = 6;
/** Below this, a call to the encoder costs more than reading the text itself. */
const ENCODE_FROM = 96;

const encoder = new TextEncoder();
const codes = new Uint8Array(CHUNK + 2 * OVERLAP);
/** Low byte first, as on every platform that runs a browser. */
const pairs = new Uint16Array(codes.buffer);

function codesMatching(atom: string, flags: string): number[] {
  const pattern = new RegExp(atom, flags);
  const takesWide = /^\[\^|[^ -~]|^\.$/.test(atom);
  return Array.from({ length: WIDE + 1 }, (_, code) => code).filter((code) =>
    code === WIDE ? takesWide : pattern.test(String.fromCharCode(code)),
  );
}

function mark(table: Int32Array, firsts: number[], seconds: number[], bit: number): void {
  for (const first of firsts) {
    for (const second of seconds) {
      const pair = first | (second << 8);
      table[pair] = (table[pair] as number) | bit;
    }
  }
}

function buildTable(patterns: RegExp[]): Int32Array {
  const table = new Int32Array(1 << 15);
  patterns.forEach(({ source, flags }, index) => {
    const known = new Map<string, number[]>();
    const codesOf = (atom = ANY): number[] =>
      known.get(atom) ?? known.set(atom, codesMatching(atom, flags)).get(atom) ?? [];
    const done = new Set<string>();
    for (const prefix of regexPrefixes(source)) {
      for (let slot = 0; slot < 6; slot++) {
        const [pair, odd] = [slot >> 1, slot & 1];
        const [first, second] = [prefix[2 * pair - odd], prefix[2 * pair + 1 - odd]];
        if (done.size === done.add(`${slot}${first} ${second}`).size) continue;
        const bit = 1 << (pair * LANES + 2 * index + odd);
        mark(table, codesOf(first), codesOf(second), bit);
      }
    }
  });
  return table;
}

/** Copies a part of the text as 7-bit codes, with zeros after it. */
function load(text: string, start: number, length: number, into: Uint8Array): void {
  const encoded = length < ENCODE_FROM ? null : encoder.encodeInto(text.slice(start, start + length), into);
  if (encoded?.read !== length || encoded.written !== length) {
    for (let index = 0; index < length; index++) into[index] = Math.min(text.charCodeAt(start + index), 127);
  }
  for (let index = 0; index < 6; index++) into[length + index] = 0;
}

/**
 * The next place where three pairs agree, times 1,024, plus its lanes. Zero when there is none.
 * Numbers stand in for the constants, which a bundler turns into variables that are slow to read.
 */
function nextCandidate(table: Int32Array, text: Uint16Array, from: number, end: number): number {
  let state = 0;
  for (let index = from; index < end; index++) {
    state = ((state << 10) | 1023) & (table[text[index] as number] as number);
    if (state >> 20 !== 0) return ((index - 2) << 10) | (state >> 20);
  }
  return 0;
}

/** The same test for a short text, without the copy. */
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

/** Gives a function that says whether any of five patterns matches. With a list, it adds each position to it. */
export function createSearch(patterns: RegExp[]): (text: string, hits?: number[]) => boolean {
  if (2 * patterns.length > LANES) throw new RangeError('Too many patterns for one search.');
  const sticky = patterns.map(({ source, flags }) => new RegExp(source, `${flags}y`));
  let built: Int32Array | undefined;

  function confirm(text: string, start: number, lanes: number, hits?: number[]): boolean {
    for (let rest = lanes; rest !== 0; rest &= rest - 1) {
      const lane = 31 - Math.clz32(rest & -rest);
      const pattern = sticky[lane >> 1] as RegExp;
      pattern.lastIndex = start + (lane & 1);
      if (!pattern.test(text)) continue;
      if (!hits) return true;
      hits.push(start + (lane & 1));
    }
    return false;
  }

  return (text, hits) => {
    const table = (built ??= buildTable(patterns));
    if (text.length < ENCODE_FROM && !hasCandidate(table, text)) return false;
    for (let start = 0; start < text.length; start += CHUNK) {
      const rest = text.length - start;
      load(text, start, Math.min(rest, CHUNK + OVERLAP), codes);
      const end = (Math.min(rest, CHUNK) + 5) >> 1;
      for (let found = nextCandidate(table, pairs, 0, end); found !== 0;) {
        const at = found >> LANES;
        if (confirm(text, start + 2 * at, found & 1023, hits)) return true;
        found = nextCandidate(table, pairs, at + 1, end);
      }
    }
    return hits !== undefined && hits.length > 0;
  };
}
