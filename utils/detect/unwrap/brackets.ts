/** Finds where strings and containers end in a JSON text, without reading most of it. */

const BACKSLASH = 92;
/** All that valid JSON allows before a quote that opens a string. */
const BEFORE_STRING = new Set([...'{[,: \t\r\n'].map((character) => character.charCodeAt(0)));

function isEscaped(json: string, at: number): boolean {
  let backslashes = 0;
  while (json.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
  return backslashes % 2 === 1;
}

export function endOfString(json: string, start: number): number {
  for (let end = json.indexOf('"', start + 1); end >= 0; end = json.indexOf('"', end + 1))
    if (!isEscaped(json, end)) return end;
  return json.length;
}

/** Remembers its last answer, so that a character that is rare or absent is not searched for again and again. */
class Finder {
  private from = 0;
  private found = -1;

  constructor(
    private readonly text: string,
    private readonly character: string,
  ) {}

  next(from: number): number {
    if (from < this.from || from > this.found) {
      const found = this.text.indexOf(this.character, from);
      this.from = from;
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }
}

export class Brackets {
  private readonly quote: Finder;
  private readonly square: [open: Finder, close: Finder];
  private readonly curly: [open: Finder, close: Finder];

  constructor(private readonly json: string) {
    this.quote = new Finder(json, '"');
    this.square = [new Finder(json, '['), new Finder(json, ']')];
    this.curly = [new Finder(json, '{'), new Finder(json, '}')];
  }

  /** Where the container that opens at `start` closes, or -1 if not before `limit`. */
  endOfContainer(start: number, limit: number): number {
    const isArray = this.json[start] === '[';
    const [opening, closing] = isArray ? this.square : this.curly;
    for (let depth = 1, from = start + 1; ;) {
      const open = opening.next(from);
      // An object leaps over its lists, where most of the other objects are.
      const list = isArray ? Infinity : this.square[0].next(from);
      const at = Math.min(open, list, closing.next(from));
      if (at >= limit) return -1;
      let end = at;
      if (this.isInString(at, from)) end = endOfString(this.json, at);
      else if (at === list) end = this.endOfContainer(at, limit);
      else if (at === open) depth++;
      else if (--depth === 0) return at;
      if (end < 0) return -1;
      from = end + 1;
    }
  }

  /** Counts quotes backwards, to one that can only close a string, or to `outside`, which is in none. */
  private isInString(at: number, outside: number): boolean {
    const { json } = this;
    const first = this.quote.next(outside);
    let isInside = false;
    for (let quote = at; quote > first;) {
      quote = json.lastIndexOf('"', quote - 1);
      if (isEscaped(json, quote)) continue;
      if (!BEFORE_STRING.has(json.charCodeAt(quote - 1))) break;
      isInside = !isInside;
    }
    return isInside;
  }
}
