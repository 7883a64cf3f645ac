// Reads the fields and lists of a saved file, and notes whatever it has to leave out.
import { isObject, type JsonObject } from '../../utils/model/json';
import type { Gap } from '../../utils/model/snapshot';
import type { Area } from '../../utils/model/vocabulary';

export interface UnknownField {
  /** The list that has it, such as `cookies`. Empty at the top of the file. */
  parent: string;
  name: string;
  value: unknown;
}

/** What a reader left out. */
export interface Omissions {
  gaps: Gap[];
  unknown: UnknownField[];
}

type FieldReader<Name extends string> = (
  object: JsonObject,
  unknown?: UnknownField[],
  parent?: string,
) => Partial<Record<Name, unknown>>;

const fold = (name: string): string => name.replace(/[-_\s]/g, '').toLowerCase();

/** Reads these fields in any letter case, and with or without separators: `local_storage` is `localStorage`. */
export function fieldReader<const Name extends string>(
  names: Name[],
  otherNames: Record<string, NoInfer<Name>> = {},
): FieldReader<Name> {
  const spellings = [...names.map((name) => [name, name] as const), ...Object.entries(otherNames)];
  const byFolded = new Map(spellings.map(([spelling, name]) => [fold(spelling), name]));
  return (object, unknown = [], parent = '') => {
    const fields: Partial<Record<Name, unknown>> = {};
    for (const [spelling, value] of Object.entries(object)) {
      if (value === undefined || value === null) continue;
      const name = byFolded.get(fold(spelling));
      if (name === undefined || (fields[name] ?? value) !== value)
        unknown.push({ parent, name: spelling, value });
      else fields[name] = value;
    }
    return fields;
  };
}

/** For the lists that can be long, whose items are not copied. */
export function noteUnknownFields(
  items: object[],
  names: string[],
  unknown: UnknownField[],
  parent: string,
): void {
  for (const item of items) {
    for (const name in item)
      if (!names.includes(name)) unknown.push({ parent, name, value: (item as JsonObject)[name] });
  }
}

export function hasText(field: string): (item: unknown) => boolean {
  return (item) => isObject(item) && typeof item[field] === 'string';
}

/** The well-formed items of a list, which is not copied when all of them are. */
export function keepWellFormed<Item>(
  list: unknown,
  isWellFormed: (item: unknown) => boolean,
  gaps: Gap[],
  area: Area,
  key?: string,
): Item[] {
  if (list === undefined || list === null) return [];
  if (!Array.isArray(list)) {
    gaps.push(malformed(area, key, 'a list'));
    return [];
  }
  const first = list.findIndex((item) => !isWellFormed(item));
  if (first < 0) return list;
  const kept = list.filter(isWellFormed);
  const lost = list.length - kept.length;
  const reason = `Item ${first + 1} of the list is malformed${lost > 1 ? `, and so are ${lost - 1} more` : ''}.`;
  gaps.push({ area, key, cause: 'unreadable', reason });
  return kept;
}

export function malformed(area: Area, key: string | undefined, expected: string): Gap {
  return { area, key, cause: 'unreadable', reason: `It is not ${expected}.` };
}
