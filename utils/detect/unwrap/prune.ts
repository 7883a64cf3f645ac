import { anyWord, WORDS } from '../vocabulary';
import { Brackets, endOfString } from './brackets';

/** Evidence is read from the first members of an object only, so later ones may be dropped. */
export const EVIDENCE_MEMBERS = 64;

/** A name like this gives its meaning to all that lies below it. */
export const NAMES_TOKENS = new RegExp(`${anyWord(WORDS.token)}|\\\\u`);

const [QUOTE, COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  34, 44, 58, 91, 93, 123, 125,
];

interface Container {
  keptMembers: number;
  members: number;
}

const opens = (code: number): boolean => code === OPEN_ARRAY || code === OPEN_OBJECT;
const closes = (code: number): boolean => code === CLOSE_ARRAY || code === CLOSE_OBJECT;

/** The first two of an array may be a name and its value, unless the first is a container. */
function keptMembersAt(json: string, start: number): number {
  if (json.charCodeAt(start) === OPEN_OBJECT) return EVIDENCE_MEMBERS;
  return opens(json.charCodeAt(start + 1)) ? 0 : 2;
}

/** In a short text, finding the parts to skip costs more than parsing them. */
export const isWorthPruning = (text: string): boolean => text.length >= 256 && opens(text.charCodeAt(0));

/**
 * Replaces by `0` each member of a collection in which the prefilter hit nothing, so that a large entry
 * with one token in it is not parsed whole. Paths stay the same. It does not check that the text is JSON.
 */
export function pruneJson(json: string, hits: number[], maxDepth: number): string {
  const open: Container[] = [];
  const brackets = new Brackets(json);
  let pruned = '';
  let copiedTo = 0;
  let nextHit = 0;
  let lastString = 0;
  let nameStart = 0;

  /** Drops or passes over the member that opens here, and gives its end. -1 when it must be entered. */
  function skip(top: Container, index: number): number {
    const start = top.keptMembers === EVIDENCE_MEMBERS ? nameStart : index;
    while ((hits[nextHit] ?? Infinity) < start) nextHit++;
    if (start < index && NAMES_TOKENS.test(json.slice(start, index))) {
      const end = brackets.endOfContainer(index, json.length);
      return end < 0 ? json.length : end;
    }
    if (top.members < top.keptMembers) return -1;
    const end = brackets.endOfContainer(index, hits[nextHit] ?? json.length);
    if (end >= 0) [pruned, copiedTo] = [`${pruned}${json.slice(copiedTo, index)}0`, end + 1];
    return end;
  }

  for (let index = 0; index < json.length; index++) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) {
      lastString = index;
      index = endOfString(json, index);
    } else if (code === COLON) {
      nameStart = lastString;
    } else if (code === COMMA) {
      const top = open[open.length - 1];
      if (top) top.members++;
    } else if (opens(code)) {
      if (open.length > maxDepth) return json;
      const top = open[open.length - 1];
      const end = top ? skip(top, index) : -1;
      if (end >= 0) index = end;
      else open.push({ keptMembers: keptMembersAt(json, index), members: 0 });
    } else if (closes(code)) open.pop();
  }
  return pruned + json.slice(copiedTo);
}
