// Walks the globals in the page's world. It takes no argument, so nothing that the page has replaced learns anything.
// It avoids iterators, array methods and `toJSON`, which pages replace most often.
import { holdsCandidate, PIECE } from '../candidate';
import { GLOBALS_BUDGET } from '../limits';
import { endSlice, sliceIsSpent, startSlice } from '../pace';
import { kindOf, membersOf, piecesOf, type Kind, type Members } from './members';
import { SELF_TEST } from './self-test';
import { TextBuilder } from './text-builder';

const STEPS_PER_CLOCK_CHECK = 16;
const TELLING_NAME = /toke|jwt|auth(?!or(?!i[sz]))|sess|secr|bear|cred(?!it)|^sid$/i;
const SHORTEST_NAMED = 8;
/** What stands beside a token says what it is: its expiry, its scope, its user. */
const CONTEXT = { members: 64, length: 256 };

/** An object or a long text, in the queue and then as the parent of what it holds. */
interface ValueNode {
  id: number;
  name: string;
  value: object | string;
  parent: ValueNode | null;
  next: ValueNode | null;
  kind: Kind;
  /** Its name or its parent's speaks of tokens. Worked out when first needed. */
  isTelling: boolean | null;
  isWritten: boolean;
}

/** Goes breadth first, so that a value is named by its shortest path, and a huge object hides no shallow one. */
class Walk {
  /** The JSON of each `Row`, with a comma after it. */
  readonly rows = new TextBuilder();
  isCutShort = false;
  private node: ValueNode;
  private last: ValueNode;
  private members: Members | null = null;
  private readonly seen = new Set<object>();
  private context = '';
  private contextMembers = 0;
  private needsContext = false;

  constructor(root: object) {
    this.node = this.last = newNode(0, '', root, null);
    this.node.isWritten = true;
    this.seen.add(root);
  }

  /** False after the last step. */
  step(): boolean {
    try {
      this.members ??= this.open();
      if (this.members?.(this.visit)) return true;
    } catch {
      // A script of the page could not read it either.
    }
    if (this.needsContext && this.node.parent) this.rows.add(this.context);
    this.members = null;
    this.context = '';
    this.contextMembers = 0;
    this.needsContext = false;
    const { next } = this.node;
    if (!next) return false;
    // Else each garbage collection would follow the chain of all nodes so far.
    this.node.next = null;
    this.node = next;
    return true;
  }

  private open(): Members | null {
    const { node } = this;
    const { value, parent } = node;
    node.kind = typeof value === 'string' ? 'array' : kindOf(value);
    if (typeof value === 'string') return piecesOf(value);
    // A frame is one of its parent's numbered members. Any other window is another page.
    const isOtherPage = node.kind === 'Window' && parent && !(parent.kind === 'Window' && +node.name >= 0);
    return node.kind === 'skipped' || isOtherPage ? null : membersOf(value, node.kind);
  }

  private readonly visit = (name: string, value: unknown): void => {
    if (typeof value === 'string') this.visitText(name, value);
    else if (typeof value === 'number' || typeof value === 'boolean') this.noteContext(name, value);
    else if (typeof value === 'function' || (typeof value === 'object' && value)) {
      if (!this.seen.has(value) && this.enqueue(name, value)) this.seen.add(value);
    }
    if (this.node.kind === 'Map' && holdsCandidate(name)) this.write(`key ${name.length}`, name);
  };

  private visitText(name: string, text: string): void {
    if (text.length > PIECE.length) return void this.enqueue(name, text);
    const isNamed = text.length >= SHORTEST_NAMED && TELLING_NAME.test(name);
    if (!isNamed && !holdsCandidate(text)) {
      if (text.length <= CONTEXT.length) this.noteContext(name, text);
      return;
    }
    this.write(name, text);
    this.needsContext ||= isNamed || isTelling(this.node) || /eyJ/.test(text);
  }

  private enqueue(name: string, value: object | string): boolean {
    if (this.last.id >= GLOBALS_BUDGET.objects) return !(this.isCutShort = true);
    this.last = this.last.next = newNode(this.last.id + 1, name, value, this.node);
    return true;
  }

  private noteContext(name: string, value: string | number | boolean): void {
    if (this.node.kind === 'Window' || this.contextMembers++ >= CONTEXT.members) return;
    this.context += rowOf(this.node, name, value);
  }

  private write(name: string, text: string): void {
    if (this.rows.length > GLOBALS_BUDGET.length) return void (this.isCutShort = true);
    for (let node = this.node; !node.isWritten && node.parent; node = node.parent) {
      node.isWritten = true;
      const isList = node.kind === 'array' || node.kind === 'Set';
      this.rows.add(`[${node.parent.id},${JSON.stringify(node.name)},${node.id},${isList}],`);
    }
    this.rows.add(rowOf(this.node, name, text));
  }
}

function newNode(id: number, name: string, value: object | string, parent: ValueNode | null): ValueNode {
  return { id, name, value, parent, next: null, kind: 'object', isTelling: null, isWritten: false };
}

function isTelling(node: ValueNode): boolean {
  return (node.isTelling ??= TELLING_NAME.test(`${node.parent?.name} ${node.name}`));
}

function rowOf({ id }: ValueNode, name: string, value: string | number | boolean): string {
  return `[${id},${JSON.stringify(name)},${JSON.stringify(value)}],`;
}

/** Gives the JSON of a `WalkResult`. A text, since resolving with an object would ask the page for its `then`. */
async function walk(root: object): Promise<string> {
  const walking = new Walk(root);
  let slices = 0;
  startSlice();
  for (let steps = 1; walking.step(); steps++) {
    if (steps > GLOBALS_BUDGET.members || slices > GLOBALS_BUDGET.slices) {
      walking.isCutShort = true;
      break;
    }
    if (steps % STEPS_PER_CLOCK_CHECK > 0 || !sliceIsSpent()) continue;
    slices++;
    await endSlice();
  }
  return `{"rows":[${walking.rows.text}null],"isCutShort":${walking.isCutShort}}`;
}

/** Walks a known object first. If that comes out wrong, the page has replaced something that the walk needs. */
export async function walkGlobals(root: object = window): Promise<string> {
  const selfTest = await walk({ list: [new Map().set('key', SELF_TEST)] });
  const page = await walk(root);
  // The browser copies the result several times, in the task that gives it.
  await endSlice();
  // Else `RegExp.input` would be left holding the last candidate.
  /^/.test('');
  return `[${selfTest},${page}]`;
}
