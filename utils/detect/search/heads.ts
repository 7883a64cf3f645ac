/** One character class for each of the first characters of a match. */
export type Head = string[];

const HEAD_LENGTH = 5;
export const ANY = '[^]';

const ANYTHING: Head = Array(HEAD_LENGTH).fill(ANY);
const ATOM = /\[(?:\\.|[^\\\]])*\]|\\.|./sy;
const QUANTIFIER = /\{\d+(?:,\d*)?\}|[?*+]|/y;

function repeat(head: Head, quantifier: string): Head[] {
  if (quantifier === '') return [head];
  if (quantifier === '?') return [[], head];
  const least = quantifier === '+' ? 1 : Math.min(HEAD_LENGTH, parseInt(quantifier.slice(1)) || 0);
  return [[...Array.from({ length: least }, () => head).flat(), ...ANYTHING]];
}

/** Every way in which a match of this pattern can begin. It takes `(?:)` groups and lookaheads, and no anchors. */
export function headsOf(source: string): Head[] {
  let at = 0;

  function take(pattern: RegExp): string {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? '';
    at += text.length;
    return text;
  }

  function term(): Head[] {
    if (source[at] !== '(') return [[take(ATOM)]];
    const consumes = take(/\(\?./y) === '(?:';
    const inner = alternatives();
    return consumes ? inner : [[]];
  }

  function sequence(): Head[] {
    let heads: Head[] = [[]];
    while (at < source.length && source[at] !== '|' && source[at] !== ')') {
      const options = term();
      const quantifier = take(QUANTIFIER);
      const tails = options.flatMap((head) => repeat(head, quantifier));
      heads = heads.flatMap((head) =>
        head.length >= HEAD_LENGTH ? [head] : tails.map((tail) => [...head, ...tail]),
      );
    }
    return heads;
  }

  function alternatives(): Head[] {
    const heads = sequence();
    return source[at++] === '|' ? [...heads, ...alternatives()] : heads;
  }

  return alternatives().map((head) => [...head, ...ANYTHING].slice(0, HEAD_LENGTH));
}
