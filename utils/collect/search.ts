// Finds a known token in a large store, where the prefilter passes over a record whose names say nothing.

const MAX_VALUES = 100_000;
/** As long as a search term. */
const ENDING_LENGTH = 8;

/** Whether a text holds a token that is being looked for. */
export type Search = (text: string) => boolean;

function partsOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) {
    return [new TextDecoder().decode(value as ArrayBuffer)];
  }
  return Object.entries(value).flat();
}

/** Takes a stored value, live or as text. One too large to search, or cyclic, may hold what is looked for. */
export function isFoundIn(value: unknown, search?: Search): boolean {
  if (!search) return false;
  const pending = [value];
  for (let count = 0; pending.length > 0; count++) {
    const next = pending.pop();
    if (count > MAX_VALUES) return true;
    if (typeof next === 'string' && search(next)) return true;
    if (typeof next === 'object' && next !== null) for (const part of partsOf(next)) pending.push(part);
  }
  return false;
}

/** For the extension's own world, which the page cannot see into. */
export function searchForTerms(searchTerms: string[]): Search | undefined {
  return searchTerms.length > 0 ? (text) => searchTerms.some((term) => text.includes(term)) : undefined;
}

/** A hash of the end of a run of letters and digits. A search term is such an end. */
export function checksumOf(run: string): number {
  let sum = 0;
  for (let index = Math.max(0, run.length - ENDING_LENGTH); index < run.length; index++) {
    sum = Math.imul(sum ^ run.charCodeAt(index), 0x01000193);
  }
  return sum;
}

/**
 * For the page's world, which is told no search term. It notes the checksums of what is stored, to be compared
 * outside. A second reading then asks for the texts behind some of those.
 */
export function searchByChecksums(shortestRun: number, wanted: number[], noted: Set<number>): Search {
  const runs = new RegExp(`[A-Za-z0-9]{${shortestRun},}`, 'g');
  return (text) => {
    const checksums = text.match(runs)?.map(checksumOf) ?? [];
    for (const checksum of checksums) noted.add(checksum);
    return wanted.some((checksum) => checksums.includes(checksum));
  };
}
