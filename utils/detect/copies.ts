import type { JsonObject } from '../model/json';
import { LIMITS } from '../model/limits';
import type { Entry } from './entries';
import type { KnownTokenMatcher } from './known-tokens';

/** To go through all of a large cache a second time would make an audit up to half as long again. */
export const OBJECTS_PER_STORE = 2000;

/** The entries in which a copy of a known token shows. Of a store, only the first objects are looked at. */
export function entriesThatMayHold(known: KnownTokenMatcher, entries: Entry[]): Entry[] {
  let store: unknown[] | undefined;
  let objectsLeft = 0;
  function mayHold(value: unknown, depth: number): boolean {
    if (typeof value === 'string') return known.mayBeInText(value);
    if (typeof value !== 'object' || value === null || depth >= LIMITS.depth || --objectsLeft < 0)
      return false;
    return Object.keys(value).some(
      (name) => known.mayBeInText(name) || mayHold((value as JsonObject)[name], depth + 1),
    );
  }
  return entries.filter(({ value, names }) => {
    if (!names || names[0] !== store?.[0] || names[1] !== store?.[1]) objectsLeft = OBJECTS_PER_STORE;
    store = names;
    return mayHold(value, 0);
  });
}
