// Firefox builds stored values in the page's realm, and shows them to a content script through wrappers that hide
// some fields, refuse iterators and defeat `instanceof`. Elsewhere these functions return what they are given.

/** Looks past the wrappers, for reading plain fields only. The page has never had these, so they have no getters. */
export function unwrapped(results: unknown[]): unknown[] {
  return (results as { wrappedJSObject?: unknown[] }).wrappedJSObject ?? results;
}

/** A copy in our own realm, on which everything works but a `CryptoKey`'s fields. */
export function ownCopy<T>(value: T): T {
  return typeof value !== 'object' || value === null || value instanceof Object
    ? value
    : structuredClone(value);
}
