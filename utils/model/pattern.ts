import type { EntryPattern } from './config';
import type { Location } from './token';
import { tagWords, wordTag } from './word-tag';

const REDACTED = /\[(?:(?:email|personal|redacted|id)(?:-\d+)?|token [0-9a-f]+)\]/g;
const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;
const WORD = /[A-Za-z0-9]+/g;

/** A pattern may be copied from an export, where `[id]` stands for any text and a tag for its word. */
export function matchesGlob(glob: string, text: string): boolean {
  if (!/\[(?:id\]|word-)/.test(glob)) return matchesStars(glob, text);
  const withTags = (words: string): string => tagWords(words, (word) => glob.includes(wordTag(word)));
  return matchesStars(withTags(glob.replaceAll('[id]', '*')), withTags(text));
}

/** Matches without backtracking, since the text is the page's. */
function matchesStars(glob: string, text: string): boolean {
  const [first = '', ...rest] = glob.split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

export function matchesEntry(
  { key, path, area, origin }: Partial<EntryPattern>,
  location: Location,
): boolean {
  return (
    (area === undefined || area === location.area) &&
    (key === undefined || matchesGlob(key, location.key)) &&
    (path === undefined || matchesGlob(path, location.path)) &&
    (origin === undefined || matchesGlob(origin, location.origin))
  );
}

/** Numbers, and runs that no person would have typed as a name. */
export function isVolatile(word: string): boolean {
  if (/^\d+$/.test(word)) return true;
  const digitGroups = word.match(/\d+/g)?.length ?? 0;
  const shortHumps = word.match(/[A-Z][a-z]?(?![a-z])/g)?.length ?? 0;
  if (/\d{4}/.test(word) || (word.length >= 6 && digitGroups >= 2)) return true;
  return (
    word.length >= 16 && (digitGroups > 0 || (shortHumps >= 4 && /[a-z]/.test(word)) || /^[a-z]+$/.test(word))
  );
}

/** Puts `*` for what differs between runs and users: ids, ports, indexes and redacted values. */
export function generalise(text: string): string {
  return text
    .replace(REDACTED, '*')
    .replace(UUID, '*')
    .replace(WORD, (word) => (isVolatile(word) ? '*' : word))
    .replace(/\*(?:[-_.]?\*)+/g, '*');
}

/** The pattern under which a correction to this entry is remembered. */
export function patternFor({ area, key, path }: Location): EntryPattern {
  return { area, key: generalise(key), path: generalise(path) };
}
