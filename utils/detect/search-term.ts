import { mayHoldToken } from './prefilter';

const SEARCH_TERM_LENGTH = 8;

/**
 * A piece of a token by which to find it in a large store, where the prefilter would pass over a record whose
 * names say nothing. Letters and digits come through JSON and percent-encoding unchanged.
 * Null when the prefilter sees the token anyway.
 */
export function searchTermOf(token: string): string | null {
  if (mayHoldToken(`"x ${token}"`)) return null;
  const runs = token.match(/[A-Za-z0-9]+/g) ?? [];
  return runs.reduce((a, b) => (b.length > a.length ? b : a), '').slice(-SEARCH_TERM_LENGTH) || null;
}
