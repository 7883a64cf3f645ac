import { longestRun } from './known-tokens';
import { mayHoldToken } from './prefilter';

const SEARCH_TERM_LENGTH = 8;

/**
 * A piece of a token by which to find it in a large store, where the prefilter would pass over a record whose
 * names say nothing.
 * Null when the prefilter sees the token anyway.
 */
export function searchTermOf(token: string): string | null {
  if (mayHoldToken(`"x ${token}"`)) return null;
  return longestRun(token).slice(-SEARCH_TERM_LENGTH) || null;
}
