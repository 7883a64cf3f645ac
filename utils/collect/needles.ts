import { mayHoldToken } from '../detect/prefilter';

const NEEDLE_LENGTH = 8;
const MAX_VALUES = 100_000;

/**
 * A piece of a token by which to find it in a large store, where the prefilter would pass over a record whose
 * names say nothing. Letters and digits come through JSON and percent-encoding unchanged.
 * Null when the prefilter sees the token anyway.
 */
export function needleOf(token: string): string | null {
  if (mayHoldToken(`"x ${token}"`)) return null;
  const runs = token.match(/[A-Za-z0-9]+/g) ?? [];
  return runs.reduce((a, b) => (b.length > a.length ? b : a), '').slice(-NEEDLE_LENGTH) || null;
}

function partsOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) {
    return [new TextDecoder().decode(value as ArrayBuffer)];
  }
  return Object.entries(value).flat();
}

/** Takes a stored value, live or as text. One too large to search, or cyclic, may hold a needle. */
export function holdsNeedle(value: unknown, needles: string[]): boolean {
  if (needles.length === 0) return false;
  const pending = [value];
  for (let count = 0; pending.length > 0; count++) {
    const next = pending.pop();
    if (count > MAX_VALUES) return true;
    if (typeof next === 'string' && needles.some((needle) => next.includes(needle))) return true;
    if (typeof next === 'object' && next !== null) for (const part of partsOf(next)) pending.push(part);
  }
  return false;
}
