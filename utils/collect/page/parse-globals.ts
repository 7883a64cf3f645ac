// Checks what the walk of the globals gave, outside the page, and builds its values again.
import type { Gap, PageValue } from '../../model/snapshot';
import { SELF_TEST } from './self-test';

/** A longer path is shortened, so that a linked list stays within the engine's limit on depth. */
const MAX_DEPTH = 24;
/** With a higher index, a list keeps its indexes as names. */
const MAX_LIST_LENGTH = 100;

type Row =
  | [parent: number, name: string, value: unknown]
  | [parent: number, name: string, id: number, isList: boolean];

interface WalkResult {
  /** The last is null. */
  rows: (Row | null)[];
  isCutShort: boolean;
}

export interface PageContents {
  values: PageValue[];
  gaps: Gap[];
}

class Container {
  readonly members = new Map<string, unknown>();

  constructor(
    readonly depth: number,
    private readonly isList: boolean,
  ) {}

  add(name: string, value: unknown): void {
    this.members.set(this.members.has(name) ? `${name} ${this.members.size}` : name, value);
  }

  toValue(): unknown {
    const entries = [...this.members].map(([name, value]) => [name, valueOf(value)] as const);
    const fields = Object.fromEntries(entries);
    const indexes = entries.map(([name]) => (/^\d+$/.test(name) ? Number(name) : Infinity));
    if (!this.isList || indexes.some((index) => index >= MAX_LIST_LENGTH)) return fields;
    return Array.from({ length: Math.max(...indexes) + 1 }, (_, index) => fields[index] ?? null);
  }
}

function valueOf(member: unknown): unknown {
  return member instanceof Container ? member.toValue() : member;
}

function valuesOf({ rows }: WalkResult): PageValue[] {
  const root = new Container(0, false);
  const containers = new Map([[0, root]]);
  const written = rows.filter((row) => row !== null);
  // A parent has a lower id than its members.
  for (const row of written.sort((a, b) => a[0] - b[0])) {
    const parent = containers.get(row[0]);
    if (!parent || typeof row[1] !== 'string') throw new TypeError('A row has no place.');
    if (row.length === 3) parent.add(row[1], typeof row[2] === 'object' ? null : row[2]);
    else if (parent.depth === MAX_DEPTH) containers.set(row[2], parent);
    else {
      const container = new Container(parent.depth + 1, row[3]);
      containers.set(row[2], container);
      parent.add(row[1], container);
    }
  }
  return [...root.members].map(([name, value]) => ({
    key: /^\d+$/.test(name) ? `window.frames[${name}]` : `window.${name}`,
    value: valueOf(value),
  }));
}

export function unreadableGlobals(reason = 'The page did not let its globals be read.'): PageContents {
  return { values: [], gaps: [{ area: 'page', key: 'window', cause: 'unreadable', reason }] };
}

const CUT_SHORT: Gap = {
  area: 'page',
  key: 'window',
  cause: 'limit',
  reason: 'More hangs from the globals than the budget for reading them allows.',
};

/** The page can make the walk give anything. What is not as expected becomes a gap. */
export function parseGlobals(walked: unknown): PageContents {
  try {
    const [selfTest, page] = JSON.parse(walked as string) as [WalkResult, WalkResult];
    const expected = [{ key: 'window.list', value: [{ key: SELF_TEST }] }];
    if (JSON.stringify(valuesOf(selfTest)) === JSON.stringify(expected)) {
      return { values: valuesOf(page), gaps: page.isCutShort ? [CUT_SHORT] : [] };
    }
  } catch {
    // The reason below says it.
  }
  return unreadableGlobals('The page has replaced built-in functions that reading its globals needs.');
}
