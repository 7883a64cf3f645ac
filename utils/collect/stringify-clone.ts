import { ownCopy } from './realm';

const LONGEST_BYTES = 64 * 1024;

/**
 * Writes a value that the browser has cloned, such as a message or `history.state`, as JSON, in one short task.
 * An object that comes a second time is null, and so is all past `maxValues`.
 */
export function stringifyClone(clone: unknown, maxValues: number): { json: string; isWhole: boolean } {
  const seen = new Set<object>();
  let left = maxValues;

  function simplify(_name: string, value: unknown): unknown {
    if (--left < 0) return null;
    if (typeof value === 'bigint') return String(value);
    if (typeof value !== 'object' || value === null) return value;
    if (seen.has(value)) return null;
    seen.add(value);
    // One item more than fits shows that the rest is missing.
    if (Array.isArray(value))
      return value.length > left ? Array.prototype.slice.call(value, 0, left + 1) : value;
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'Map' || tag === 'Set') return [...ownCopy(value as Set<unknown>)].slice(0, left + 1);
    if (tag !== 'ArrayBuffer' && !ArrayBuffer.isView(value)) return value;
    const bytes = value as ArrayBuffer;
    return bytes.byteLength > LONGEST_BYTES ? null : new TextDecoder().decode(ownCopy(bytes));
  }

  try {
    return { json: JSON.stringify(clone, simplify) ?? 'null', isWhole: left >= 0 };
  } catch {
    // It is nested too deeply for the stack.
    return { json: 'null', isWhole: false };
  }
}
