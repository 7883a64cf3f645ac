const MAX_VALUES = 100_000;

function partsOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) {
    return [new TextDecoder().decode(value as ArrayBuffer)];
  }
  return Object.entries(value).flat();
}

/** Takes a stored value, live or as text. One too large to search, or cyclic, may hold a search term. */
export function holdsSearchTerm(value: unknown, searchTerms: string[]): boolean {
  if (searchTerms.length === 0) return false;
  const pending = [value];
  for (let count = 0; pending.length > 0; count++) {
    const next = pending.pop();
    if (count > MAX_VALUES) return true;
    if (typeof next === 'string' && searchTerms.some((searchTerm) => next.includes(searchTerm))) return true;
    if (typeof next === 'object' && next !== null) for (const part of partsOf(next)) pending.push(part);
  }
  return false;
}
