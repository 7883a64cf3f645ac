import { isObject, type JsonObject } from '../model/json';
import { LimitError, LIMITS } from '../model/limits';
import type { Entry } from './entries';
import type { Typing } from './evidence/classify';
import { ciphertextInBytes } from './evidence/ciphertext';
import { isExample } from './evidence/examples';
import { type HazardKind, hazardInObject, hazardInText } from './evidence/hazards';
import { type Meaning, readName } from './evidence/names';
import { CONFIGURATION, keepIfClearInPage } from './evidence/page';
import { hasSibling, siblingsOf } from './evidence/siblings';
import { findEmbedded } from './formats/embedded';
import { opensWithHeader } from './formats/jose';
import { certainToken, judgeByContext, judgeSelfEvident, type Outcome } from './judge';
import { findRealHits } from './real-hits';
import { mayHoldToken, recordMayHoldToken } from './prefilter';
import { fieldSpot, itemSpot, keySpot, layerSpot, lineage, rootSpot, type Spot } from './spot';
import { type KnownTokenMatcher, SEEN_ELSEWHERE } from './known-tokens';
import { base64ToBytes } from './unwrap/bytes';
import type { Decrypt } from './unwrap/decrypt';
import { type Layer, unwrapBytes, unwrapText } from './unwrap/layers';
import { trimUnlessLz } from './unwrap/lz';
import { ENCRYPTED_TEXT } from './unwrap/openings';
import { isWorthPruning, NAMES_TOKENS, pruneJson } from './unwrap/prune';
import type { Knowledge } from './vendors';

export interface WalkOptions {
  knowledge: Knowledge;
  /** Whether the prefilter may be trusted for this entry. */
  shortcuts: boolean;
  /** The entry's own text, when it has been searched already. */
  searched?: { text: string; hits: number[] };
  /** Values that are known to be tokens from elsewhere. */
  known: KnownTokenMatcher;
  decrypt: Decrypt;
  /** The type that the user gives this very spot, if any. */
  declared: (spot: Spot) => Typing | null;
}

export interface Walked {
  outcomes: { spot: Spot; outcome: Outcome }[];
  /** The limits that were passed. */
  limits: Set<string>;
  wrappedKeys: string[];
}

const TOKEN_TOO_LONG = `It holds a token longer than ${LIMITS.tokenSize} characters.`;
const MIN_WRAPPED_KEY = 24;
const ENDS_IN_LINK = /[?&/][\w.-]*=?$/;
const TOKEN_RESPONSE = /^(?:tokentype|expiresin|credentialtype)$/;

const isNamed = ({ role, lookAlike }: Meaning): boolean =>
  lookAlike !== null || (role !== 'none' && role !== 'neutral');

const isInPage = ({ entry }: Spot): boolean => entry.area === 'page';

/** For what only the value or its names suggest. A token that is known from elsewhere counts anywhere. */
function clearEnough(spot: Spot, outcome: Outcome | null): Outcome | null {
  if (!outcome || 'lookAlike' in outcome) return outcome;
  if (isExample(spot, 'sighting' in outcome ? outcome.sighting.recognised?.claims : undefined))
    return { lookAlike: 'placeholder' };
  return isInPage(spot) ? keepIfClearInPage(outcome) : outcome;
}

/** Goes through one entry, taking off encodings and judging each text in it. */
class Walk implements Walked {
  outcomes: Walked['outcomes'] = [];
  limits = new Set<string>();
  wrappedKeys: string[] = [];
  private nodes = 0;
  private inflatable = LIMITS.inflatedSize;
  private readonly ancestors: unknown[] = [];
  private readonly options: WalkOptions;

  constructor(options: WalkOptions) {
    this.options = options;
  }

  value(spot: Spot, value: unknown): void {
    if (++this.nodes > LIMITS.nodes) this.limits.add(`It has more than ${LIMITS.nodes} values.`);
    else if (typeof value === 'string') this.guarded(() => this.text(spot, value));
    else if (typeof value !== 'object' || value === null || this.ancestors.includes(value)) return;
    else if (spot.depth >= LIMITS.depth)
      this.limits.add(`It is nested more than ${LIMITS.depth} levels deep.`);
    else {
      this.ancestors.push(value);
      if (Array.isArray(value)) this.list(spot, value);
      else this.object(spot, value as JsonObject);
      this.ancestors.pop();
    }
  }

  key(parent: Spot, key: unknown): void {
    if (typeof key !== 'string') return this.value(keySpot(parent), key);
    if (key.length < MIN_WRAPPED_KEY || (this.options.shortcuts && !mayHoldToken(key))) return;
    const before = this.outcomes.length;
    this.value(keySpot(parent), key);
    const hidden = ({ outcome }: Walked['outcomes'][number]): boolean =>
      'sighting' in outcome ? !key.includes(outcome.sighting.value) : 'hazard' in outcome;
    if (this.outcomes.slice(before).some(hidden)) this.wrappedKeys.push(key);
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.limits.add(error.message);
      this.inflatable = Math.min(this.inflatable, LIMITS.tokenSize);
    }
  }

  private add(spot: Spot, outcome: Outcome | null): boolean {
    if (outcome) this.outcomes.push({ spot, outcome });
    return outcome !== null;
  }

  private hazard(spot: Spot, hazard: HazardKind, value: unknown): void {
    const plaintext = hazard.kind === 'ciphertext' ? this.options.decrypt(value) : null;
    if (plaintext !== null) this.guarded(() => this.layer(spot, { name: 'decrypted', value: plaintext }));
    else this.add(spot, clearEnough(spot, typeof value === 'string' ? { hazard, text: value } : { hazard }));
  }

  private list(spot: Spot, items: unknown[]): void {
    items.forEach((item, index) => {
      if (typeof item !== 'number') this.value(itemSpot(spot, items, index), item);
    });
  }

  private object(spot: Spot, object: JsonObject): void {
    const hazard = isInPage(spot) ? null : hazardInObject(spot, object);
    if (hazard) this.hazard(spot, hazard, object);
    else if (typeof object.$type === 'string' && this.typed(spot, object)) return;
    else {
      for (const field of Object.keys(object)) {
        this.key(spot, field);
        const member = object[field];
        if (this.mayMatter(spot, field, member)) this.value(fieldSpot(spot, object, field), member);
      }
    }
  }

  /** Most of a record that has one token in it is passed over. */
  private mayMatter(spot: Spot, field: string, member: unknown): boolean {
    if (typeof member !== 'string' && typeof member !== 'object') return false;
    if (!this.options.shortcuts || isNamed(spot.subject.meaning)) return true;
    const meaning = readName(field);
    return (
      isNamed(meaning) ||
      meaning.role === 'neutral' ||
      field === 'secret' ||
      recordMayHoldToken(member, spot.depth + 1)
    );
  }

  /** Opens the snapshot's stand-ins for what JSON lacks. False for an app's own `$type` field. */
  private typed(spot: Spot, { $type, entries, values, base64 }: JsonObject): boolean {
    if ($type === 'Map' && Array.isArray(entries)) {
      const pairs = entries.filter((pair) => Array.isArray(pair));
      const named = pairs.every(([key]) => typeof key === 'string');
      this.value(layerSpot(spot, 'map'), named ? Object.fromEntries(pairs) : pairs);
    } else if ($type === 'Set' && Array.isArray(values)) {
      this.value(layerSpot(spot, 'set'), values);
    } else if (($type === 'bytes' || $type === 'Blob') && typeof base64 === 'string') {
      this.guarded(() => this.bytes(spot, base64ToBytes(base64) ?? new Uint8Array()));
    } else return $type === 'Date' || $type === 'CryptoKey';
    return true;
  }

  private bytes(spot: Spot, bytes: Uint8Array): void {
    const inner = unwrapBytes(bytes, this.inflatable);
    const hazard = inner || isInPage(spot) ? null : ciphertextInBytes(spot, bytes);
    if (inner) this.layer(spot, inner);
    else if (hazard) this.add(spot, { hazard });
  }

  private layer(spot: Spot, { name, value }: Layer): void {
    if (spot.layerCount >= LIMITS.layers)
      throw new LimitError(`It has more than ${LIMITS.layers} layers of encoding.`);
    if (typeof value === 'string' && (name === 'deflate' || name === 'lz-string'))
      this.inflatable -= value.length;
    this.value(layerSpot(spot, name), value);
  }

  /** The text without what cannot matter, or null when none of it can. */
  private narrow(spot: Spot, text: string): string | null {
    if (!this.options.shortcuts) return text;
    const named =
      isNamed(spot.subject.meaning) ||
      (spot.depth === 0 &&
        (spot.entry.cookie !== undefined || ENCRYPTED_TEXT.test(text) || mayHoldToken(spot.entry.key)));
    if (!isWorthPruning(text)) return named || mayHoldToken(text) || this.isPrimed(spot) ? text : null;
    if (this.isPrimed(spot)) return text;
    const { searched } = this.options;
    const hits = text === searched?.text ? searched.hits : findRealHits(text);
    return hits.length > 0 || named ? pruneJson(text, hits, LIMITS.depth) : null;
  }

  private isPrimed(spot: Spot): boolean {
    const { role } = spot.subject.meaning;
    return (
      (role === 'credential' || role === 'token') &&
      lineage(spot).some(({ subject }) => NAMES_TOKENS.test(subject.name))
    );
  }

  private text(spot: Spot, whole: string): void {
    if (whole.length > LIMITS.entrySize)
      throw new LimitError(`It is longer than ${LIMITS.entrySize} characters.`);
    const text = trimUnlessLz(whole);
    const narrowed = this.narrow(spot, text);
    const known = this.options.known.recall(spot, text);
    if (known && this.add(spot, certainToken(spot, text, known.evidence, known.typing))) return;
    const before = this.outcomes.length;
    if (narrowed !== null && !this.selfEvident(spot, text)) {
      const hazard = isInPage(spot) ? null : hazardInText(spot, text);
      if (hazard) this.hazard(spot, hazard, text);
      else if (!this.inside(spot, text, narrowed)) this.opaque(spot, text);
    }
    this.knownWithin(spot, text, before);
  }

  /** Adds the known tokens in a text that the outcomes since `from` have not accounted for. */
  private knownWithin(spot: Spot, text: string, from: number): void {
    for (const value of this.options.known.within(spot, text)) {
      const isFound = this.outcomes
        .slice(from)
        .some(({ outcome }) => 'sighting' in outcome && outcome.sighting.value === value);
      if (isFound || /id_token_hint=$/.test(text.slice(0, text.indexOf(value)).slice(-14))) continue;
      const inText = layerSpot(spot, 'text');
      this.add(inText, certainToken(inText, value, SEEN_ELSEWHERE, null));
    }
  }

  private selfEvident(spot: Spot, text: string): boolean {
    if (text.length > LIMITS.tokenSize && opensWithHeader(text)) this.limits.add(TOKEN_TOO_LONG);
    const outcome = clearEnough(spot, judgeSelfEvident(spot, text, this.options.knowledge));
    const declared = outcome && !('sighting' in outcome) ? this.options.declared(spot) : null;
    this.add(spot, declared ? certainToken(spot, text, 'Your settings name this entry.', declared) : outcome);
    const recognised = outcome && 'sighting' in outcome ? outcome.sighting.recognised : null;
    if (recognised?.limit) this.limits.add(recognised.limit);
    // Claims can carry further tokens, and whoever holds the outer one can read them.
    if (recognised?.claimsJson && (!this.options.shortcuts || mayHoldToken(recognised.claimsJson))) {
      const before = this.outcomes.length;
      this.layer(spot, { name: recognised.format, value: recognised.claims });
      this.outcomes.push(...this.outcomes.splice(before).filter(isPlainlyCredential));
    }
    return outcome !== null;
  }

  /** True when what the text holds has been judged, so that the text itself need not be. */
  private inside(spot: Spot, text: string, narrowed: string): boolean {
    const before = this.outcomes.length;
    const inner = unwrapText(narrowed, this.inflatable);
    if (inner) this.layer(spot, inner);
    const found = (): Walked['outcomes'] =>
      this.outcomes.slice(before).filter(({ outcome }) => !('lookAlike' in outcome));
    if (!inner || (inner.name === 'query' && found().length === 0)) this.embedded(spot, text);
    if (inner?.name === 'base64' && isIssuedAsIs(spot) && !found().some(isPlainlyCredential)) {
      this.outcomes.length = before;
      return false;
    }
    if (found().length > 0) return true;
    return (
      inner !== null && inner.name !== 'base64' && !(inner.name === 'query' && spot.entry.cookie?.httpOnly)
    );
  }

  private embedded(spot: Spot, text: string): void {
    if (text.length < MIN_WRAPPED_KEY || !/[.:=> ]/.test(text)) return;
    const inText = layerSpot(spot, 'text');
    for (const { name, value, before } of findEmbedded(text)) {
      if (value === text) continue;
      const around = isInPage(spot) && ENDS_IN_LINK.test(before) ? layerSpot(inText, 'query') : inText;
      const at = name ? fieldSpot(around, {}, name) : around;
      if (this.selfEvident(at, value)) continue;
      const { role, type } = at.subject.meaning;
      const isSetting = isInPage(spot) && type !== 'refresh' && CONFIGURATION.test(before);
      if (role === 'credential' && !isSetting) this.opaque(at, value);
    }
  }

  private opaque(spot: Spot, text: string): void {
    const declared = text === '' ? null : this.options.declared(spot);
    if (declared) this.add(spot, certainToken(spot, text, 'Your settings name this entry.', declared));
    else if (text.length <= LIMITS.tokenSize)
      this.add(spot, clearEnough(spot, judgeByContext(spot, text, this.options.knowledge)));
    else if (spot.subject.meaning.role === 'credential') this.limits.add(TOKEN_TOO_LONG);
  }
}

/** It has a format or a name of its own, and does not lean on the name of the value that wraps it. */
function isPlainlyCredential({ spot, outcome }: Walked['outcomes'][number]): boolean {
  if (!('sighting' in outcome)) return 'hazard' in outcome;
  const ownName =
    typeof spot.step === 'string' &&
    spot.subject.name === spot.step &&
    spot.subject.meaning.role === 'credential';
  return outcome.sighting.recognised !== null || outcome.sighting.typing.basis === 'statement' || ownName;
}

/** Servers issue tokens that are base64 of a text. The app did not wrap those. */
function isIssuedAsIs(spot: Spot): boolean {
  if (spot.subject.meaning.role === 'session' && spot.subject.meaning.words.length > 1) return true;
  if (spot.entry.area === 'memory' || (spot.entry.cookie?.httpOnly && spot.depth === 0)) return true;
  return (
    spot.subject.meaning.role === 'credential' &&
    spot.holder !== null &&
    hasSibling(siblingsOf(spot)[0], TOKEN_RESPONSE)
  );
}

export function walkEntry(entry: Entry, options: WalkOptions): Walked {
  const walk = new Walk(options);
  const root = rootSpot(entry);
  const key = entry.names?.at(-1) ?? entry.key;
  if (typeof key === 'string' || isObject(key) || Array.isArray(key)) walk.key(root, key);
  walk.value(root, entry.value);
  return walk;
}
