import type { ResolvedConfig } from '../model/config';
import { LIMITS } from '../model/limits';
import { matchesEntry } from '../model/pattern';
import type { Location } from '../model/token';
import { type Confidence, TOKEN_TYPES, type TokenType } from '../model/vocabulary';
import { betterTyping, classify, type Typing, UNTYPED } from './evidence/classify';
import type { LookAlikeKind } from './evidence/look-alikes';
import { weighFormatted } from './evidence/formatted';
import type { HazardKind } from './evidence/hazards';
import { type Verdict, weighOpaque } from './evidence/opaque';
import { shapeOf } from './evidence/shape';
import { weighUnnamedCookie } from './evidence/unnamed-cookie';
import { recogniseJose } from './formats/jose';
import type { Recognised } from './formats/recognised';
import { recogniseSealed } from './formats/sealed';
import { recogniseSignedCookie } from './formats/signed-cookie';
import { pathOf, type Spot } from './spot';
import type { Knowledge } from './vendors';
import { ANY_PREFIX } from './vendors/prefixes';

/** One token at one spot. */
export interface Sighting {
  value: string;
  spot: Spot;
  recognised: Recognised | null;
  confidence: Confidence;
  evidence: string[];
  typing: Typing;
}

export type Outcome =
  { sighting: Sighting } | { lookAlike: LookAlikeKind } | { hazard: HazardKind; text?: string };

export function locationOf(spot: Spot): Location {
  const { area, key, origin } = spot.entry;
  return { area, key, path: pathOf(spot), origin };
}

function recognise(text: string): Recognised | null {
  return text.length < 20 || text.length > LIMITS.tokenSize || text[0] === '{' || text[0] === '['
    ? null
    : (recogniseJose(text) ?? recogniseSealed(text) ?? recogniseSignedCookie(text));
}

/** Some providers put a label before a JWT, and the token is the whole. Elsewhere, such a prefix is the app's. */
function recogniseLabelled({ subject }: Spot, text: string): Recognised | null {
  if (subject.meaning.role !== 'credential') return null;
  const label = /^(?:[A-Za-z][A-Za-z\d]{0,11}\.){1,2}(?=eyJ)/.exec(text)?.[0];
  return label ? recognise(text.slice(label.length)) : null;
}

const isTokenType = (role: string): role is TokenType => (TOKEN_TYPES as readonly string[]).includes(role);

function outcomeOf(
  spot: Spot,
  value: string,
  recognised: Recognised | null,
  verdict: Verdict,
  typing: Typing | null = null,
): Outcome | null {
  if (!verdict || 'lookAlike' in verdict) return verdict;
  const { confidence, evidence } = verdict;
  const best = betterTyping(classify(spot, recognised), typing);
  return { sighting: { value, spot, recognised, confidence, evidence, typing: best } };
}

/** A token that is certain for a reason outside the value, such as traffic or the user's word. */
export function certainToken(
  spot: Spot,
  value: string,
  evidence: string,
  typing: Typing | null,
): Outcome | null {
  return outcomeOf(spot, value, recognise(value), { confidence: 'high', evidence: [evidence] }, typing);
}

function harmlessKey({ entry }: Spot, { harmlessKeys }: Knowledge): LookAlikeKind | undefined {
  return harmlessKeys.find(([, pattern]) => pattern.test(entry.key))?.[0];
}

function judgeFormatted(
  spot: Spot,
  text: string,
  recognised: Recognised,
  knowledge: Knowledge,
): Outcome | null {
  const { claims } = recognised;
  const statement = claims && knowledge.statements.find(({ when }) => when(claims));
  if (statement) {
    const { vendor, is } = statement;
    if (is === 'secret') return { hazard: { kind: 'secret', what: `A ${vendor} server key` }, text };
    if (!isTokenType(is)) return { lookAlike: is };
    const typing: Typing = { type: is, basis: 'statement', evidence: `${vendor} marks it as ${is}.` };
    return certainToken(spot, text, `It is ${recognised.description}.`, typing);
  }
  // An analytics queue can hold a real JWT, so its key excuses only what names no user.
  const harmless = claims?.sub === undefined ? harmlessKey(spot, knowledge) : undefined;
  return harmless
    ? { lookAlike: harmless }
    : outcomeOf(spot, text, recognised, weighFormatted(spot, text, recognised));
}

function judgePrefixed(spot: Spot, text: string, { prefixes }: Knowledge): Outcome | null {
  const known =
    text.length >= 16 && ANY_PREFIX.test(text) ? prefixes.find(({ start }) => start.test(text)) : undefined;
  if (!known || /[\s"&]|\*{4}|x{8}/i.test(text)) return null;
  const { vendor, role } = known;
  if (role === 'public') return { lookAlike: 'public-key' };
  if (role === 'secret') return { hazard: { kind: 'secret', what: `A ${vendor} server key` }, text };
  return certainToken(spot, text, `It starts like a ${vendor} token.`, {
    type: role,
    basis: 'statement',
    evidence: `${vendor} gives this prefix to ${role} tokens.`,
  });
}

/** Judges a value that speaks for itself, by its format or its vendor's prefix. */
export function judgeSelfEvident(spot: Spot, text: string, knowledge: Knowledge): Outcome | null {
  const recognised = recognise(text) ?? recogniseLabelled(spot, text);
  return (
    (recognised && judgeFormatted(spot, text, recognised, knowledge)) ?? judgePrefixed(spot, text, knowledge)
  );
}

/** The name of a cookie, or of a URL's parameter, which a server may use in the cookie's place. */
function sessionNameOf({ entry: { area, key }, depth }: Spot): string | null {
  if (depth > 0) return null;
  if (area === 'url')
    return /sess/i.test(key) ? key.replace(/^\w+sess(?:ion)?id$/, (name) => name.toUpperCase()) : null;
  return area === 'cookie' ? key.replace(/^__(?:Host-Http|Host|Secure|Http)-/i, '') : null;
}

/** Judges a value by the names and fields around it. */
export function judgeByContext(spot: Spot, text: string, knowledge: Knowledge): Outcome | null {
  const name = sessionNameOf(spot);
  if (
    name &&
    !['words', 'other'].includes(shapeOf(text)) &&
    knowledge.sessionCookies.some((pattern) => pattern.test(name))
  ) {
    const typing: Typing = { type: 'session', basis: 'name', evidence: 'It is named as a session.' };
    return certainToken(spot, text, 'A web framework gives this name to its session id.', typing);
  }
  const verdict = weighOpaque(spot, text) ?? weighUnnamedCookie(spot, text);
  const harmless = verdict && harmlessKey(spot, knowledge);
  const leakedIntoAnalytics =
    harmless === 'analytics' &&
    spot.depth > 0 &&
    /^(?:access|refresh)$/.test(spot.subject.meaning.type ?? '');
  return harmless && !leakedIntoAnalytics ? { lookAlike: harmless } : outcomeOf(spot, text, null, verdict);
}

/** The type that the user's settings give this spot. A pattern with no path means the whole value, or the tokens found in it. */
export function userTyping(location: Location, { tokenKeys }: ResolvedConfig, exact: boolean): Typing | null {
  const pattern = tokenKeys.find((entry) =>
    matchesEntry(exact ? { ...entry, path: entry.path ?? '' } : entry, location),
  );
  return pattern
    ? { ...UNTYPED, type: pattern.type, basis: 'user', evidence: 'Your settings give this type.' }
    : null;
}
