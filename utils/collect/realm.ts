// Firefox builds stored values in the page's realm, and shows them to a content script through wrappers that hide
// some fields, refuse iterators and defeat `instanceof`. Elsewhere these functions return what they are given.

/** Looks past the wrappers, for reading plain fields only. The page has never had these, so they have no getters. */
export function unwrapped<T>(results: T[]): T[] {
  return (results as { wrappedJSObject?: T[] }).wrappedJSObject ?? results;
}

/** Each object that is reached through a wrapper costs some microseconds, about ten times as much as our own. */
export function isForeign(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !(value instanceof Object);
}

/** A copy in our own realm, on which everything works but a `CryptoKey`'s fields. It is made in one task. */
export function ownCopy<T>(value: T): T {
  return isForeign(value) ? structuredClone(value) : value;
}

/** Leaves out holes, of which a sparse array can have billions. A foreign item is wrapped only in its turn. */
export function* itemsOf(array: unknown[]): Generator<unknown> {
  if (!isForeign(array)) return yield* Object.values(array);
  for (const name of Object.getOwnPropertyNames(array)) {
    if (name !== 'length') yield array[name as unknown as number];
  }
}
