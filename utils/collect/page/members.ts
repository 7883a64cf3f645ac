// Lists an object's members in the page's world, by descriptors alone, so that no getter runs.
import { PIECE } from '../candidate';

const { apply, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { hasOwn } = Object;

/** A longer list is read by index, since listing its keys would stall the page. */
const LONG_LIST = 1000;
/** After so many holes in a row, a list is taken to be sparse, and so to have few keys. */
const MOST_HOLES = 1000;
/** A proxy can make up prototypes for ever. */
const LONGEST_CHAIN = 32;

/** Gives one member a call, and false after the last. An accessor is given as undefined, or not at all. */
export type Members = (visit: (name: string, value: unknown) => void) => boolean;

/** `skipped` is read elsewhere, or holds a framework's internals, which no well-known name leads to. */
export type Kind = 'object' | 'array' | 'Map' | 'Set' | 'Window' | 'skipped';

function ownValue(owner: object, name: PropertyKey): unknown {
  const descriptor = getOwnPropertyDescriptor(owner, name);
  // The page may have put a `value` on Object.prototype.
  return descriptor && hasOwn(descriptor, 'value') ? descriptor.value : undefined;
}

/** By the tag, since `instanceof` fails on another frame's objects and can run the page's code. */
export function kindOf(object: object): Kind {
  if (Array.isArray(object)) return 'array';
  if (ArrayBuffer.isView(object)) return 'skipped';
  let prototype = getPrototypeOf(object);
  for (let link = 0; prototype && prototype !== Object.prototype && link < LONGEST_CHAIN; link++) {
    const tag = ownValue(prototype, Symbol.toStringTag);
    if (tag === 'Map' || tag === 'Set' || tag === 'Window') return tag;
    if (tag === 'Node' || tag === 'Storage') return 'skipped';
    prototype = getPrototypeOf(prototype);
  }
  return 'object';
}

function fieldsOf(object: object, isWanted: (name: string) => boolean): Members {
  const keys = ownKeys(object);
  let index = 0;
  return (visit) => {
    if (index === keys.length) return false;
    const key = keys[index++];
    if (typeof key === 'string' && isWanted(key)) visit(key, ownValue(object, key));
    return true;
  };
}

function itemsOf(list: object, length: number): Members {
  let index = 0;
  let holes = 0;
  let rest: Members | null = null;
  return (visit) => {
    if (holes > MOST_HOLES) return (rest ??= fieldsOf(list, (name) => !(+name < index)))(visit);
    if (index >= length) return false;
    const item = ownValue(list, index);
    holes = item === undefined && !hasOwn(list, index) ? holes + 1 : 0;
    visit(`${index++}`, item);
    return true;
  };
}

function entriesOf(entries: Iterator<[unknown, unknown]>): Members {
  let index = 0;
  return (visit) => {
    const next = entries.next();
    if (next.done) return false;
    const key = next.value[0];
    const value = next.value[1];
    if (typeof key === 'object' && key !== value) visit(`key ${index}`, key);
    visit(typeof key === 'string' && key !== value ? key : `${index}`, value);
    index++;
    return true;
  };
}

/** Asking for the browser's own constructors would make it build each of the thousand. */
function globalsOf(frame: object): Members {
  const names = Object.keys(frame);
  const isEnumerable: Record<string, true> = Object.create(null);
  for (let index = 0; index < names.length; index++) isEnumerable[names[index] as string] = true;
  // Other extensions add these hooks, and keep each component's state in them.
  return fieldsOf(
    frame,
    (name) => !/^__\w+_DEVTOOLS_/.test(name) && (isEnumerable[name] ?? !/^[A-Z]/.test(name)),
  );
}

export function piecesOf(text: string): Members {
  let index = 0;
  return (visit) => {
    const start = index * PIECE.step;
    if (start >= text.length) return false;
    visit(`${index++}`, text.slice(start, start + PIECE.length));
    return true;
  };
}

/** V8 works these out when asked, and for a stack it can run the page's code. */
const isStored = (name: string): boolean => name !== 'stack' && name !== 'arguments' && name !== 'caller';

/** Throws for a revoked proxy, another origin's frame and the like. */
export function membersOf(object: object, kind: Kind): Members {
  if (kind === 'Window') return globalsOf(object);
  if (kind === 'Map') return entriesOf(apply(Map.prototype.entries, object, []));
  if (kind === 'Set') return entriesOf(apply(Set.prototype.entries, object, []));
  const length = ownValue(object, 'length');
  const isLongList = typeof length === 'number' && length > LONG_LIST;
  return isLongList ? itemsOf(object, length) : fieldsOf(object, isStored);
}
