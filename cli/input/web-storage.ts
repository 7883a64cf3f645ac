// Reads localStorage or sessionStorage in the shapes that tools and consoles give it.
import { isObject, parseJsonObject } from '../../utils/model/json';
import type { Gap } from '../../utils/model/snapshot';
import { keepWellFormed, malformed } from './fields';

export const WEB_STORAGE_AREAS = ['localStorage', 'sessionStorage'] as const;
export type WebStorageArea = (typeof WEB_STORAGE_AREAS)[number];

/** Playwright's `{ name, value }`, a `{ key, value }`, or a pair of `Object.entries`. */
function toPair(item: unknown): [string, unknown] | null {
  const [key, value] = isObject(item) ? [item.name ?? item.key, item.value] : Array.isArray(item) ? item : [];
  return typeof key === 'string' ? [key, value] : null;
}

function toObject(saved: unknown, gaps: Gap[], area: WebStorageArea): unknown {
  if (typeof saved === 'string') return parseJsonObject(saved);
  if (!Array.isArray(saved)) return saved;
  const items = keepWellFormed(saved, (item) => toPair(item) !== null, gaps, area);
  return Object.fromEntries(items.map(toPair).filter((pair) => pair !== null));
}

/** A well-formed object is not copied. */
export function parseWebStorage(saved: unknown, gaps: Gap[], area: WebStorageArea): Record<string, string> {
  const entries = toObject(saved ?? {}, gaps, area);
  if (!isObject(entries)) {
    gaps.push(malformed(area, undefined, 'an object of keys and texts'));
    return {};
  }
  const wrongKeys = new Set<string>();
  for (const key in entries) if (typeof entries[key] !== 'string') wrongKeys.add(key);
  if (wrongKeys.size === 0) return entries as Record<string, string>;
  for (const key of wrongKeys) gaps.push(malformed(area, key, 'a text'));
  return Object.fromEntries(Object.entries(entries).filter(([key]) => !wrongKeys.has(key))) as Record<
    string,
    string
  >;
}
