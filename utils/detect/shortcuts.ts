/** Decides what the walk may pass over. The plain path asks nothing here, and tests hold both to the same result. */
import { LIMITS } from '../model/limits';
import type { Entry } from './entries';
import { type Meaning, readName } from './evidence/names';
import { keyMayHoldToken, mayHoldToken, recordMayHoldToken } from './prefilter';
import { findRealHits, hasRealHit } from './real-hits';
import { ancestry, type ValueNode } from './value-node';
import { trimUnlessLz } from './unwrap/lz';
import { ENCRYPTED_TEXT } from './unwrap/encoding-prefixes';
import { isWorthPruning, NAMES_TOKENS, pruneJson } from './unwrap/prune';

/** An entry's text with the prefilter's hits, which the walk uses again to prune it. */
export interface SearchedJson {
  text: string;
  hits: number[];
}

const isNamed = ({ role, lookAlike }: Meaning): boolean =>
  lookAlike !== null || (role !== 'none' && role !== 'neutral');

export function searchJson(text: unknown): SearchedJson | undefined {
  const isJson = typeof text === 'string' && isWorthPruning(text) && text.length <= LIMITS.entrySize;
  return isJson ? { text, hits: findRealHits(text) } : undefined;
}

/** For an entry that is a text. `recordsThatMayMatter` has already chosen among the others. */
export function entryMayMatter({ key, value, names, cookie }: Entry, searched?: SearchedJson): boolean {
  if (typeof value !== 'string' || searched?.hits.length) return true;
  if (cookie || keyMayHoldToken(key) || recordMayHoldToken(names?.at(-1))) return true;
  return (
    value.length > LIMITS.entrySize ||
    (!searched && (mayHoldToken(trimUnlessLz(value)) || ENCRYPTED_TEXT.test(value)))
  );
}

/** Most of a record that has one token in it is passed over. */
export function memberMayMatter(node: ValueNode, field: string, member: unknown): boolean {
  if (isNamed(node.label.meaning)) return true;
  const meaning = readName(field);
  return (
    isNamed(meaning) || meaning.role === 'neutral' || field === 'secret' || hasRealHit(member, node.depth + 1)
  );
}

/** The second of a pair may be named by the first, and the items of `tokens` by their list. */
export function itemMayMatter({ label, depth }: ValueNode, items: unknown[], item: unknown): boolean {
  return items.length === 2 || isNamed(label.meaning) || hasRealHit(item, depth + 1);
}

function isUnderTokenName(node: ValueNode): boolean {
  const { role } = node.label.meaning;
  return (
    (role === 'credential' || role === 'token') &&
    ancestry(node).some(({ label }) => NAMES_TOKENS.test(label.name))
  );
}

/** The text without what cannot matter, or null when none of it can. */
export function narrowText(node: ValueNode, text: string, searched?: SearchedJson): string | null {
  const named =
    isNamed(node.label.meaning) ||
    (node.depth === 0 &&
      (node.entry.cookie !== undefined || ENCRYPTED_TEXT.test(text) || mayHoldToken(node.entry.key)));
  if (!isWorthPruning(text)) return named || mayHoldToken(text) ? text : null;
  if (isUnderTokenName(node)) return text;
  const hits = text === searched?.text ? searched.hits : findRealHits(text);
  return hits.length > 0 || named ? pruneJson(text, hits, LIMITS.depth) : null;
}
