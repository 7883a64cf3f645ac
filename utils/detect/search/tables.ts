// The two tables by which the search rules out a position before a regular expression runs.
import { ANY, PREFIX_LENGTH, type RegexPrefix, regexPrefixes } from './regex-prefixes';

/** Each pattern has two lanes, for a match at an even and at an odd position. */
export const LANES = 10;
/** Stands for every character beyond ASCII. */
const WIDE = 127;
const ASCII = String.fromCharCode(...Array(WIDE).keys());

export interface Tables {
  /** By a pair of characters: the lanes that can have it first, second or third, in ten bits each. */
  pairs: Int32Array;
  /** For each pattern, by a position and a character: the prefixes that can have it there. They share 32 bits. */
  prefixes: Int32Array[];
}

type CodesOf = (atom?: string) => number[];

function codesMatching(atom: string): number[] {
  if (/^\w$/.test(atom)) return [atom.charCodeAt(0)];
  const codes = Array.from(ASCII.matchAll(new RegExp(atom, 'g')), ({ index }) => index);
  return /^\[\^|[^ -~]|^\.$/.test(atom) ? [...codes, WIDE] : codes;
}

function mark(table: Int32Array, lows: number[], highs: number[], bits: number): void {
  for (const low of lows) {
    for (const high of highs) {
      const index = low | (high << 8);
      table[index] = (table[index] as number) | bits;
    }
  }
}

function markPairs(table: Int32Array, prefixes: RegexPrefix[], codesOf: CodesOf, evenLane: number): void {
  const done = new Set<string>();
  for (const prefix of prefixes) {
    for (let slot = 0; slot < 6; slot++) {
      const [pair, odd] = [slot >> 1, slot & 1];
      const [first, second] = [prefix[2 * pair - odd], prefix[2 * pair + 1 - odd]];
      if (done.size === done.add(`${slot}${first} ${second}`).size) continue;
      mark(table, codesOf(first), codesOf(second), 1 << (pair * LANES + evenLane + odd));
    }
  }
}

function prefixTable(prefixes: RegexPrefix[], codesOf: CodesOf): Int32Array {
  const table = new Int32Array(PREFIX_LENGTH << 8);
  for (let position = 0; position < PREFIX_LENGTH; position++) {
    // Most prefixes share their class, and a page waits while this is built.
    const bitsByAtom = new Map<string, number>();
    prefixes.forEach((prefix, index) => {
      const atom = prefix[position] ?? ANY;
      bitsByAtom.set(atom, (bitsByAtom.get(atom) ?? 0) | (1 << (index % 32)));
    });
    for (const [atom, bits] of bitsByAtom) mark(table, codesOf(atom), [position], bits);
  }
  return table;
}

export function buildTables(patterns: string[]): Tables {
  const tables: Tables = { pairs: new Int32Array(1 << 15), prefixes: [] };
  const known = new Map<string, number[]>();
  const codesOf: CodesOf = (atom = ANY) =>
    known.get(atom) ?? known.set(atom, codesMatching(atom)).get(atom) ?? [];
  patterns.forEach((source, index) => {
    const prefixes = regexPrefixes(source);
    markPairs(tables.pairs, prefixes, codesOf, 2 * index);
    tables.prefixes.push(prefixTable(prefixes, codesOf));
  });
  return tables;
}
