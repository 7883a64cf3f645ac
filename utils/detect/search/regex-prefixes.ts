/** One character class for each of the first characters of a match. */
export type RegexPrefix = string[];

export const PREFIX_LENGTH = 8;
export const ANY = '[^]';

const ANYTHING: RegexPrefix = Array(PREFIX_LENGTH).fill(ANY);
const ATOM = /\[(?:\\.|[^\\\]])*\]|\\.|./sy;
const NOT_FOLLOWED_BY = /\(\?!\[[\w\\+/-]+\]\)/y;
const QUANTIFIER = /\{\d+(?:,\d*)?\}|[?*+]|/y;

function repeat(prefix: RegexPrefix, quantifier: string): RegexPrefix[] {
  if (quantifier === '') return [prefix];
  if (quantifier === '?') return [[], prefix];
  const least = quantifier === '+' ? 1 : Math.min(PREFIX_LENGTH, parseInt(quantifier.slice(1)) || 0);
  return [[...Array.from({ length: least }, () => prefix).flat(), ...ANYTHING]];
}

/** Every way in which a match of this pattern can begin. It takes `(?:)` groups and lookaheads, and no anchors. */
export function regexPrefixes(source: string): RegexPrefix[] {
  let at = 0;

  function take(pattern: RegExp): string {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? '';
    at += text.length;
    return text;
  }

  function term(): RegexPrefix[] {
    if (source[at] !== '(') return [[take(ATOM)]];
    // The end of a text is read as a character that no class names.
    const excluded = take(NOT_FOLLOWED_BY);
    if (excluded) return [[`[^${excluded.slice(4, -1)}`, ...ANYTHING]];
    const consumes = take(/\(\?./y) === '(?:';
    const inner = alternatives();
    return consumes ? inner : [[]];
  }

  function sequence(): RegexPrefix[] {
    let prefixes: RegexPrefix[] = [[]];
    while (at < source.length && source[at] !== '|' && source[at] !== ')') {
      const options = term();
      const quantifier = take(QUANTIFIER);
      const tails = options.flatMap((prefix) => repeat(prefix, quantifier));
      prefixes = prefixes.flatMap((prefix) =>
        prefix.length >= PREFIX_LENGTH ? [prefix] : tails.map((tail) => [...prefix, ...tail]),
      );
    }
    return prefixes;
  }

  function alternatives(): RegexPrefix[] {
    const prefixes = sequence();
    return source[at++] === '|' ? [...prefixes, ...alternatives()] : prefixes;
  }

  return alternatives().map((prefix) => [...prefix, ...ANYTHING].slice(0, PREFIX_LENGTH));
}
