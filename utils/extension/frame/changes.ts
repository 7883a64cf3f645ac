import { FRAME_AREAS, type Readings } from '../../collect/reading';
import type { Change } from '../frame-protocol';

/** The browser serialises a message in one task, so each is kept to about this many characters. */
const MESSAGE_LENGTH = 256 * 1024;
const CHANGE_OVERHEAD = 100;

function* changesBetween(before: Readings, after: Readings): Generator<Change> {
  for (const area of FRAME_AREAS) {
    const old = before[area].entries;
    const { entries } = after[area];
    if (old === entries) continue;
    for (const id of old.keys()) if (!entries.has(id)) yield [area, id, null];
    for (const [id, text] of entries) {
      if (old.get(id) === text) continue;
      for (let start = 0; start === 0 || start < text.length; start += MESSAGE_LENGTH) {
        yield [area, id, text.slice(start, start + MESSAGE_LENGTH), start > 0];
      }
    }
  }
}

/** What turns one set of readings into another, in lists that each fit a message. */
export function* changeLists(before: Readings, after: Readings): Generator<Change[]> {
  let list: Change[] = [];
  let length = 0;
  for (const change of changesBetween(before, after)) {
    list.push(change);
    length += change[1].length + (change[2]?.length ?? 0) + CHANGE_OVERHEAD;
    if (length < MESSAGE_LENGTH) continue;
    yield list;
    list = [];
    length = 0;
  }
  if (list.length > 0) yield list;
}

export function applyChanges(readings: Readings, changes: Change[]): void {
  for (const [area, id, text, append] of changes) {
    const { entries } = readings[area];
    if (text === null) entries.delete(id);
    else entries.set(id, append ? entries.get(id) + text : text);
  }
}
