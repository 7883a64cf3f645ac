import { isObject, type JsonObject } from '../model/json';
import { appendStep, type PathStep } from '../model/path';
import type { Entry } from './entries';
import { flatten, isAttributeName, type Meaning, readKey, readMemberName, readName } from './evidence/names';
import { isRandomRun } from './evidence/shape';
import { EVIDENCE_MEMBERS } from './unwrap/prune';

/** The name that a value goes by. It is not always its own: `{ accessToken: { value } }`. */
export interface Subject {
  name: string;
  meaning: Meaning;
  /** Taken from a sibling, such as `kind`, or from the first of a pair. */
  borrowed?: boolean;
}

/** A place in an entry: one step or one layer further in than its parent. */
export interface Spot {
  entry: Entry;
  parent: Spot | null;
  step: PathStep | null;
  layer: string | null;
  subject: Subject;
  /** The object that `step` is a field of. */
  holder: JsonObject | null;
  depth: number;
  layerCount: number;
}

const UNNAMED: Subject = { name: '', meaning: readName('') };
const AFTER_SCHEME: Subject = { name: 'Bearer', meaning: { ...readName('token'), topic: 'auth' } };
const NAMING_FIELD = /^(?:kind|type|name|key|id|(?:credential|token)(?:type|kind|name|use))$/;

/** A value may name its neighbour, but a title that merely mentions a token does not. */
const isName = (text: unknown): text is string =>
  typeof text === 'string' &&
  text.length <= 200 &&
  (text.includes(' ') ? /^\w+ token$/i.test(text) : !isRandomRun(text));

function subjectFor(name: string, above: Subject): Subject {
  const meaning = readMemberName(name, above.meaning) ?? readName(name);
  const { role, plural, type } = above.meaning;
  const namesToken = role === 'credential' || role === 'token';
  if (meaning.role === 'neutral' || (namesToken && name === 'secret')) return above;
  if (plural && name === 'id') return { name, meaning: { ...meaning, role: 'kind', type: 'id' } };
  // The members of `refreshTokens` are keyed by user, resource or provider.
  if (plural && type && meaning.role === 'none' && !meaning.lookAlike && !isAttributeName(name)) return above;
  return { name, meaning };
}

function subjectForKey({ names, area }: Entry, name: string, above: Subject): Subject {
  const meaning = names || area === 'url' ? null : readKey(name);
  return meaning ? { name, meaning } : subjectFor(name, above);
}

export function rootSpot(entry: Entry): Spot {
  let spot: Spot | null = null;
  let subject = UNNAMED;
  for (const name of entry.names ?? [entry.key]) {
    subject = typeof name === 'string' ? subjectForKey(entry, name, subject) : memberOfList(subject);
    spot = { entry, parent: spot, step: null, layer: null, subject, holder: null, depth: 0, layerCount: 0 };
  }
  if (!spot) throw new TypeError('An entry has at least one name.');
  return entry.layer ? layerSpot(spot, entry.layer) : spot;
}

export function layerSpot(parent: Spot, layer: string): Spot {
  const { entry, depth, layerCount } = parent;
  const { role, lookAlike } = parent.subject.meaning;
  const namedByScheme =
    (layer === 'bearer' || layer === 'dpop') &&
    role !== 'credential' &&
    !lookAlike &&
    !parent.subject.meaning.type;
  const subject = namedByScheme ? AFTER_SCHEME : parent.subject;
  return { entry, parent, step: null, layer, subject, holder: null, depth, layerCount: layerCount + 1 };
}

function stepSpot(parent: Spot, step: PathStep, subject: Subject, holder: JsonObject | null): Spot {
  return {
    entry: parent.entry,
    parent,
    step,
    layer: null,
    subject,
    holder,
    depth: parent.depth + 1,
    layerCount: parent.layerCount,
  };
}

/** `{ kind: 'refresh', value }` and `{ name: 'Authorization', value }` name their value in a sibling. */
function borrowedSubject(holder: JsonObject): Subject | null {
  for (const [field, name] of membersOf(holder)) {
    if (!isName(name) || !NAMING_FIELD.test(flatten(field))) continue;
    const meaning = readName(name);
    if (
      meaning.role === 'credential' ||
      meaning.role === 'kind' ||
      meaning.role === 'token' ||
      meaning.lookAlike
    ) {
      if (name.toLowerCase() !== 'bearer' || flatten(field) !== 'tokentype')
        return { name, meaning, borrowed: true };
    }
    if (name === 'id' && field !== 'key' && field !== 'name')
      return { name, meaning: { ...meaning, role: 'kind', type: 'id' }, borrowed: true };
  }
  return null;
}

export function fieldSpot(parent: Spot, holder: JsonObject, field: string): Spot {
  const { role } = readName(field);
  const own = subjectFor(field, parent.subject);
  if (role !== 'neutral' && role !== 'token' && field !== 'secret')
    return stepSpot(parent, field, own, holder);
  const borrowed = borrowedSubject(holder);
  const refines = borrowed && (role !== 'token' || borrowed.meaning.type || borrowed.meaning.lookAlike);
  if (!refines) return stepSpot(parent, field, own, holder);
  // `{ type: 'refresh', token }` says as much as `refreshToken`.
  const explicit = role === 'token' && borrowed.meaning.type;
  return stepSpot(
    parent,
    field,
    explicit ? { ...borrowed, meaning: { ...borrowed.meaning, role: 'credential' } } : borrowed,
    holder,
  );
}

function memberOfList(subject: Subject): Subject {
  const { role } = subject.meaning;
  return (role === 'credential' || role === 'token') && !subject.borrowed ? subject : UNNAMED;
}

/** The second of two items is named by the first, as in a serialised Map or a list of headers. */
export function itemSpot(parent: Spot, items: unknown[], index: number): Spot {
  const [name] = items;
  const pair = index === 1 && items.length === 2 && isName(name) && readName(name).role !== 'none';
  const subject = pair
    ? { ...subjectFor(name, parent.subject), borrowed: true }
    : memberOfList(parent.subject);
  return stepSpot(parent, index, subject, null);
}

/** Where a key, rather than the value under it, is looked at. */
export function keySpot(parent: Spot): Spot {
  return stepSpot(parent, '(key)', UNNAMED, null);
}

/** From this spot out to the entry's first name. */
export function lineage(spot: Spot): Spot[] {
  const spots: Spot[] = [];
  for (let at: Spot | null = spot; at; at = at.parent) spots.push(at);
  return spots;
}

export function pathOf(spot: Spot): string {
  return lineage(spot).reduceRight((path, { step }) => (step === null ? path : appendStep(path, step)), '');
}

export function layersOf(spot: Spot): string[] {
  const layers: string[] = [];
  for (let at: Spot | null = spot; at; at = at.parent) if (at.layer) layers.unshift(at.layer);
  return layers;
}

/** In a URL, whether the page has it open, requests it or only holds it. */
export function isInLink(spot: Spot): boolean {
  return spot.entry.area === 'url' || lineage(spot).some(({ layer }) => layer === 'query');
}

/** The names above the value's own, nearest first. */
export function enclosingSubjects(spot: Spot): Subject[] {
  const subjects = new Set(lineage(spot).map(({ subject }) => subject));
  subjects.delete(spot.subject);
  subjects.delete(UNNAMED);
  return [...subjects];
}

/** The objects around the value, nearest first, up to the first list. */
export function holdersOf(spot: Spot): JsonObject[] {
  const holders: JsonObject[] = [];
  for (let at: Spot | null = spot; at && typeof at.step !== 'number'; at = at.parent) {
    if (at.holder) holders.push(at.holder);
  }
  return holders;
}

/** The members that count as evidence. */
export function membersOf(holder: unknown): [string, unknown][] {
  if (!isObject(holder)) return [];
  const members = Object.entries(holder);
  return members.length > EVIDENCE_MEMBERS ? members.slice(0, EVIDENCE_MEMBERS) : members;
}
