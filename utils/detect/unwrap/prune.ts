/** Evidence is read from the first members of an object only, so later ones may be dropped. */
export const EVIDENCE_MEMBERS = 64;

/** A name like this gives its meaning to all that lies below it. */
export const NAMES_TOKENS = /tok|tkn|jwt|bearer|authori[sz]ation|\\u/i;

const [QUOTE, COMMA, COLON, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  34, 44, 58, 92, 91, 93, 123, 125,
];

interface Container {
  start: number;
  nameStart: number;
  /** The first two of an array may be a name and its value. */
  keptMembers: number;
  members: number;
  keepAll: boolean;
  /** The output as it was when this container opened. */
  partCount: number;
  copiedTo: number;
}

function endOfString(json: string, start: number): number {
  for (let end = json.indexOf('"', start + 1); end >= 0; end = json.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (json.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return json.length;
}

/**
 * Replaces by `0` each member of a collection in which the prefilter hit nothing, so that a large entry
 * with one token in it is not parsed whole. Paths stay the same. It does not check that the text is JSON.
 */
export function pruneJson(json: string, hits: number[], maxDepth: number): string {
  const parts: string[] = [];
  const open: Container[] = [];
  let copiedTo = 0;
  let nextHit = 0;
  let lastString = 0;
  let memberStart = 0;
  let top: Container | undefined;
  const hitBetween = (start: number, end: number): boolean => {
    while ((hits[nextHit] ?? Infinity) <= end) nextHit++;
    return (hits[nextHit - 1] ?? -1) >= start;
  };

  for (let index = 0; index < json.length; index++) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) {
      lastString = index;
      index = endOfString(json, index);
    } else if (code === COLON) {
      memberStart = lastString;
    } else if (code === COMMA) {
      if (top) top.members++;
    } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      if (open.length > maxDepth) return json;
      const named = top?.keptMembers === EVIDENCE_MEMBERS;
      const start = named ? memberStart : index;
      const keepAll =
        top?.keepAll === true ||
        (named && hitBetween(start, index) && NAMES_TOKENS.test(json.slice(start, index)));
      const keptMembers = code === OPEN_ARRAY ? 2 : EVIDENCE_MEMBERS;
      top = {
        start: index,
        nameStart: start,
        keptMembers,
        members: 0,
        keepAll,
        partCount: parts.length,
        copiedTo,
      };
      open.push(top);
    } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) {
      const closed = open.pop();
      top = open.at(-1);
      if (
        !closed ||
        !top ||
        closed.keepAll ||
        top.members < top.keptMembers ||
        hitBetween(closed.nameStart, index)
      )
        continue;
      parts.length = closed.partCount;
      parts.push(json.slice(closed.copiedTo, closed.start), '0');
      copiedTo = index + 1;
    }
  }
  return parts.join('') + json.slice(copiedTo);
}
