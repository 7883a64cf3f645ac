// Chooses the records that the walk must look at. Their texts are short and many, so they are searched in batches.
import type { JsonObject } from '../model/json';
import { LIMITS } from '../model/limits';
import type { Entry } from './entries';
import type { KnownTokenMatcher } from './known-tokens';
import { MAX_KEPT_NAME } from './memoize';
import {
  fieldMayMatter,
  findHits,
  keyMayHoldToken,
  MAX_NODES,
  mayHoldToken,
  recordMayHoldToken,
} from './prefilter';
import { isChance } from './real-hits';

/** A batch fits the processor's cache, and a hit in it ends the search of a large record early. */
export const BATCH_SIZE = 2048;
/** A longer text gains nothing from a batch. */
const MAX_BATCHED_TEXT = 512;

export const isRecord = ({ value }: Entry): boolean => typeof value !== 'string';

/** The names of a database and a store repeat from record to record, as fields do. */
function isNamed({ key, names }: Entry): boolean {
  if (!names) return keyMayHoldToken(key);
  return names.some((name, index) =>
    typeof name === 'string' ? fieldMayMatter(name, -1 - index) : recordMayHoldToken(name),
  );
}

/** Unlike the prefilter's walk of live values, it takes JSON alone, which lets it keep up with `JSON.parse`. */
class RecordSearch {
  readonly found = new Set<Entry>();
  /** The first stays empty, so that a quote comes before each of the others. */
  private readonly texts = [''];
  private count = 1;
  /** The records of the batch, each with the index of its first text. The last is being walked. */
  private records: { entry: Entry; from: number }[] = [];
  private nodesLeft = 0;
  private readonly known: KnownTokenMatcher;

  constructor(known: KnownTokenMatcher) {
    this.known = known;
  }

  add(entry: Entry): void {
    this.records.push({ entry, from: this.count });
    this.nodesLeft = MAX_NODES;
    const ownKey = entry.names?.at(-1) ?? entry.key;
    if (isNamed(entry) || this.known.hasSlotIn(entry) || this.value(ownKey, 0) || this.value(entry.value, 0))
      this.found.add(entry);
  }

  /** Searches the batch and begins the next. True when the record that is being walked has been found. */
  flush(): boolean {
    const { known, records } = this;
    const texts = this.count === this.texts.length ? this.texts : this.texts.slice(0, this.count);
    // As in JSON, a quote shows the search where an encoding may begin.
    const joined = texts.join('"');
    const note = (index: number): void => {
      const record = records.findLast(({ from }) => from <= index);
      if (record) this.found.add(record.entry);
    };
    for (const index of textsAt(texts, findHits(joined))) if (!isChance(texts[index] as string)) note(index);
    if (known.mayBeInText(joined)) texts.forEach((text, index) => known.mayBeInText(text) && note(index));
    this.count = 1;
    this.records = records.slice(-1).map(({ entry }) => ({ entry, from: 1 }));
    return this.records.some(({ entry }) => this.found.has(entry));
  }

  /** This and the next two give true once the record is known to matter. */
  private value(value: unknown, depth: number): boolean {
    if (typeof value === 'string') return this.text(value);
    return typeof value === 'object' && value !== null && this.container(value, depth);
  }

  private text(text: string): boolean {
    if (text.length > MAX_BATCHED_TEXT) return mayHoldToken(text) || this.known.mayBeInText(text);
    this.texts[this.count++] = text;
    return this.count === BATCH_SIZE && this.flush();
  }

  private container(container: object, depth: number): boolean {
    if (depth >= LIMITS.depth || --this.nodesLeft < 0) return true;
    if (Array.isArray(container)) {
      for (let index = 0; index < container.length; index++)
        if (this.value(container[index], depth + 1)) return true;
      return false;
    }
    const fields = container as JsonObject;
    // A record's own names come first, or one that is walked anyway would be searched twice.
    let slot = depth * 16;
    if (depth === 0)
      for (const name in fields) if (fieldMayMatter(name, slot++)) return fields.$type !== 'Date';
    for (const name in fields) {
      if (fieldMayMatter(name, slot++)) return fields.$type !== 'Date';
      // A known token can be a key.
      if (name.length > MAX_KEPT_NAME && this.text(name)) return true;
      if (this.value(fields[name], depth + 1)) return true;
    }
    return false;
  }
}

/** Which texts these positions of the joined texts lie in. They are in order. A quote counts to the text after it. */
function textsAt(texts: string[], positions: number[]): number[] {
  const indexes: number[] = [];
  let index = 0;
  let end = 0;
  for (const position of positions) {
    if (position < end) continue;
    while (end <= position) end += (texts[++index] as string).length + 1;
    indexes.push(index);
  }
  return indexes;
}

export function recordsThatMayMatter(entries: Entry[], known: KnownTokenMatcher): Set<Entry> {
  const search = new RecordSearch(known);
  for (const entry of entries) if (isRecord(entry)) search.add(entry);
  search.flush();
  return search.found;
}
