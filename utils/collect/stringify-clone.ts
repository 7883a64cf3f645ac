// Writes a value that the browser has cloned, such as a message or `history.state`, as JSON.
// An object that comes a second time is null, and all past `maxValues` is left out.
import { endSlice, sliceIsSpent } from './pace';
import { ownCopy } from './realm';

const LONGEST_BYTES = 64 * 1024;
const DEEPEST = 200;

interface CloneText {
  json: string;
  isWhole: boolean;
}

class CloneWriter implements CloneText {
  json = '';
  isWhole = true;
  private readonly seen = new Set<object>();

  constructor(private left: number) {}

  /** Yields where it may be paused. */
  *write(value: unknown, depth = 0): Generator<void> {
    if (typeof value !== 'object' || value === null) return this.writePlain(value);
    if (depth > DEEPEST) this.isWhole = false;
    if (depth > DEEPEST || this.seen.has(value)) return this.writePlain(null);
    this.seen.add(value);
    yield;
    if (Array.isArray(value)) return yield* this.writeItems(value, depth);
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'Map' || tag === 'Set')
      return yield* this.writeItems([...ownCopy(value as Set<unknown>)], depth);
    if (tag === 'Date' || tag === 'String') return this.writePlain(value);
    if (tag !== 'ArrayBuffer' && !ArrayBuffer.isView(value)) return yield* this.writeFields(value, depth);
    const bytes = value as ArrayBuffer;
    this.writePlain(bytes.byteLength > LONGEST_BYTES ? null : new TextDecoder().decode(ownCopy(bytes)));
  }

  private writePlain(value: unknown): void {
    this.json += JSON.stringify(typeof value === 'bigint' ? String(value) : value) ?? 'null';
  }

  private takeValue(): boolean {
    if (--this.left <= 0) this.isWhole = false;
    return this.left > 0;
  }

  /** By index, as Firefox refuses the iterator of a page's array. */
  private *writeItems(items: unknown[], depth: number): Generator<void> {
    this.json += '[';
    for (let index = 0; index < items.length && this.takeValue(); index++) {
      if (index > 0) this.json += ',';
      yield* this.write(items[index], depth + 1);
    }
    this.json += ']';
  }

  private *writeFields(fields: object, depth: number): Generator<void> {
    this.json += '{';
    for (const [index, name] of Object.keys(fields).entries()) {
      if (!this.takeValue()) break;
      this.json += `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
      yield* this.write((fields as Record<string, unknown>)[name], depth + 1);
    }
    this.json += '}';
  }
}

const UNREADABLE: CloneText = { json: 'null', isWhole: false };

export function stringifyClone(clone: unknown, maxValues: number): CloneText {
  const writer = new CloneWriter(maxValues);
  try {
    Array.from(writer.write(clone));
    return { json: writer.json, isWhole: writer.isWhole };
  } catch {
    // Firefox's wrappers refuse some kinds of value.
    return UNREADABLE;
  }
}

/** For a large value. In Firefox, each of a page's objects takes some microseconds to reach. */
export async function stringifyCloneInSlices(clone: unknown, maxValues: number): Promise<CloneText> {
  const writer = new CloneWriter(maxValues);
  for (const writing = writer.write(clone); !writing.next().done;) if (sliceIsSpent()) await endSlice();
  return { json: writer.json, isWhole: writer.isWhole };
}
