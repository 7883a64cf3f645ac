import { parseJsonObject } from '../../model/json';
import type { Confidence } from '../../model/vocabulary';
import { enclosingSubjects, isInLink, lineage, type Spot } from '../spot';
import { base64ToText } from '../unwrap/bytes';
import {
  DECISIVE_WORDS,
  LOOK_ALIKE_SIBLINGS,
  type LookAlikeKind,
  PUSH_ADDRESS,
  sessionPurpose,
} from './look-alikes';
import type { Meaning } from './names';
import { holdsTimestamp, type Shape, shapeOf } from './shape';
import { hasSibling, siblingsOf } from './siblings';

export type Verdict = { evidence: string[]; confidence: Confidence } | { lookAlike: LookAlikeKind } | null;

type Clue = [points: number, evidence?: string];

const ENOUGH = 4;
const NAME_POINTS: Partial<Record<Meaning['role'], number>> = {
  credential: 5,
  token: 2,
  kind: 1,
  auth: 1,
  session: 0,
};
/** These name a user, a state or a step as often as a credential. */
const ABOUT_SIGN_IN = /^(?:identity|login|signin|oidc|authenticated|authorized)$/;
const SHAPE_CLUES: Partial<Record<Shape, Clue>> = {
  random: [1, 'The value is long and looks random.'],
  uuid: [0],
  short: [0],
  plain: [-1],
};

const OAUTH_FIELD = /^(?:tokentype|credentialtype|expiresin|(?:access|refresh|id)token|refresh|access)$/;
const EXPIRY_FIELD = /expir|^(?:exp|ttl|validuntil|scopes?)$/;
const USER_FIELD =
  /^(?:(?:current|auth)?user(?:id|name|info|data)?|uid|email|account(?:id)?|profile|me|roles?|(?:is)?(?:authenticated|loggedin|signedin))$/;

/** The nearest enclosing name that has a topic. */
function topicAround(spot: Spot): Meaning['topic'] {
  return (
    enclosingSubjects(spot)
      .slice(0, 3)
      .find(({ meaning }) => meaning.topic)?.meaning.topic ?? null
  );
}

function siblingClues(spot: Spot): Clue[] {
  const [near] = siblingsOf(spot);
  const own = spot.subject.meaning.words.join('');
  const clues: Clue[] = [];
  if (hasSibling(near, OAUTH_FIELD, own)) clues.push([2, 'The fields of a token response stand beside it.']);
  else if (hasSibling(near, EXPIRY_FIELD, own)) clues.push([1, 'An expiry or a scope is stored beside it.']);
  if (hasSibling(near, USER_FIELD, own))
    clues.push([spot.subject.meaning.role === 'session' ? 1 : 2, 'The signed-in user is stored beside it.']);
  return clues;
}

function enclosureClues(spot: Spot): Clue[] {
  const { role, topic } = spot.subject.meaning;
  const enclosing = enclosingSubjects(spot).slice(0, 3);
  const inAuth = enclosing.some(
    ({ meaning }) => meaning.topic === 'auth' && (role !== 'session' || meaning.role !== 'session'),
  );
  if (inAuth || (role !== 'auth' && role !== 'session' && topic === 'auth'))
    return [[2, 'It lies inside sign-in data.']];
  if (role !== 'kind') return [];
  if (enclosing[0]?.meaning.role === 'token') return [[2, 'It lies inside a collection of tokens.']];
  return spot.subject.borrowed ? [[2, 'A field beside it gives its kind.']] : [];
}

function placeClues(spot: Spot): Clue[] {
  const { role } = spot.subject.meaning;
  const inList = lineage(spot).some(({ step }) => typeof step === 'number');
  // A link's `token` mostly opens one file or confirms one action.
  if (isInLink(spot) && role === 'token') return [[-1]];
  if (spot.depth === 0 && typeof spot.entry.names?.at(-1) !== 'number')
    return [[2, 'It is the whole of its entry.']];
  return role === 'token' && !inList && spot.depth <= 2 ? [[1]] : [];
}

function cookieClues(spot: Spot, text: string): Clue[] {
  const { cookie, neighbours, key } = spot.entry;
  if (!cookie || spot.depth > 0) return [];
  const { role, words } = spot.subject.meaning;
  const clues: Clue[] = [];
  if (cookie.httpOnly) clues.push([2, 'The server hides this cookie from scripts.']);
  if (neighbours && `${key}.sig` in neighbours) clues.push([2, 'A second cookie holds its signature.']);
  if (
    role === 'session' &&
    words.every((word) => /^(?:session|sess|sid|id|key|host|secure|user|auth|app)$/.test(word))
  )
    clues.push([2]);
  else if (role === 'session' && !holdsTimestamp(text)) clues.push([1]);
  return clues;
}

/** A session id that a script made for analytics is a UUID or has its length. A server's secret is longer. */
function sessionClues(spot: Spot, text: string, shape: Shape): Clue[] {
  if (spot.subject.meaning.role !== 'session') return [];
  if (holdsTimestamp(text) && !spot.entry.cookie?.httpOnly) return [[-2]];
  if (shape !== 'random' || text.length < 40) return [];
  const packsSecret =
    text.startsWith('eyJ') && typeof parseJsonObject(base64ToText(text))?.secret === 'string';
  return [packsSecret ? [3, 'It packs a secret.'] : [1]];
}

/** An index of the entries that hold the tokens. */
function pointsToEntry(spot: Spot, text: string): boolean {
  const { neighbours, area } = spot.entry;
  if (spot.depth > 0 && neighbours && area !== 'url' && Object.hasOwn(neighbours, text)) return true;
  return typeof spot.step === 'number' && enclosingSubjects(spot)[0]?.meaning.words.includes('keys') === true;
}

/** A name as clear as `accessToken` yields only to a short and equally clear name above it. */
function lookAlikeAboveCredential(spot: Spot): LookAlikeKind | null {
  const words = enclosingSubjects(spot)[0]?.meaning.words ?? [];
  if (words.length > 2) return null;
  const isSession = spot.subject.meaning.words.includes('session');
  const kinds = words.map((word) => DECISIVE_WORDS.get(word) ?? (isSession ? sessionPurpose(word) : null));
  return kinds.find((kind) => kind && kind !== 'login-state') ?? null;
}

function lookAlikeAround(spot: Spot, text: string): LookAlikeKind | null {
  if (pointsToEntry(spot, text)) return 'token-id';
  if (PUSH_ADDRESS.test(text)) return 'push';
  const topic = topicAround(spot);
  if (spot.subject.meaning.role === 'credential') return lookAlikeAboveCredential(spot);
  if (topic && topic !== 'auth') return topic;
  if (text.startsWith('eyJ') && base64ToText(text)?.includes('"p256dh"')) return 'push';
  if (spot.depth > 0 && spot.entry.key.includes(text)) return 'public-key';
  const [near] = siblingsOf(spot);
  const kind = LOOK_ALIKE_SIBLINGS.find(([, pattern]) => hasSibling(near, pattern))?.[0] ?? null;
  return kind === 'token-id' && spot.subject.meaning.role !== 'session' ? null : kind;
}

/** Weighs whether a value with no known format is a token. Null when nothing suggests it. */
export function weighOpaque(spot: Spot, text: string): Verdict {
  const { role, lookAlike, words } = spot.subject.meaning;
  const namePoints = role === 'auth' && ABOUT_SIGN_IN.test(words.at(-1) ?? '') ? 0 : NAME_POINTS[role];
  if (namePoints === undefined && !lookAlike) return null;
  const shape = shapeOf(text);
  const shapeClue = SHAPE_CLUES[shape];
  if (!shapeClue) return shape === 'words' && role === 'credential' ? { lookAlike: 'placeholder' } : null;
  const instead = lookAlike ?? lookAlikeAround(spot, text);
  if (instead) return { lookAlike: instead };

  const clues: Clue[] = [
    [namePoints ?? 0, 'Its name is one that credentials go by.'],
    shapeClue,
    ...siblingClues(spot),
    ...enclosureClues(spot),
    ...placeClues(spot),
    ...cookieClues(spot, text),
    ...sessionClues(spot, text, shape),
  ];
  const points = clues.reduce((sum, [weight]) => sum + weight, 0);
  const needed = shape === 'plain' && role !== 'credential' ? ENOUGH + 2 : ENOUGH;
  if (points < needed) return null;
  return {
    evidence: clues.flatMap(([, evidence]) => evidence ?? []),
    confidence: points >= ENOUGH + 2 ? 'high' : points > ENOUGH ? 'medium' : 'low',
  };
}
