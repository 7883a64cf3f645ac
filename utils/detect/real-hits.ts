import { parseJson } from '../model/json';
import { LimitError } from '../model/limits';
import { isRandomRun } from './evidence/shape';
import { findHits, mayHoldToken, recordHasHit } from './prefilter';
import { unwrapText } from './unwrap/layers';
import { SALTED_PREFIX, SEALED_PREFIX, startsWith } from './unwrap/encoding-prefixes';
import { VENDOR_PREFIX } from './vendors/prefixes';

const SELF_EVIDENT = startsWith(`${VENDOR_PREFIX}|${SEALED_PREFIX}|${SALTED_PREFIX}`);
/** It spells no word, and no encoding of a token keeps to these few characters. */
const HEX = /^[\da-f-]+$/;
/** Quicker to tell than other random runs. */
const BASE64_HASH = /^[A-Za-z\d+/]{22,86}={1,2}$/;
const MAX_RUN = 130;
const MAX_INFLATED = 4096;

/** The JSON string around a position, if it is a short value and no field's name. */
function valueAround(json: string, at: number): string | null {
  const from = Math.max(0, at - MAX_RUN);
  const near = json.slice(from, at + MAX_RUN + 2);
  const start = near.lastIndexOf('"', at - from);
  const end = near.indexOf('"', start + 1);
  return start >= 0 && end > at - from && /[,\]}]/.test(near[end + 1] ?? '')
    ? near.slice(start + 1, end)
    : null;
}

/** A hash now and then decodes to bytes that open like JSON. */
const isNoise = (decoded: unknown): boolean =>
  typeof decoded === 'string' &&
  /^[{["]/.test(decoded) &&
  !mayHoldToken(decoded) &&
  parseJson(decoded) === undefined;

/** Whether a hit in this value means nothing. */
export function isChance(value: string | null): boolean {
  if (value === null) return false;
  if (HEX.test(value)) return true;
  if (!(BASE64_HASH.test(value) || isRandomRun(value)) || SELF_EVIDENT.test(value)) return false;
  try {
    const inner = unwrapText(value, MAX_INFLATED);
    return inner === null || isNoise(inner.value);
  } catch (error) {
    if (error instanceof LimitError) return false;
    throw error;
  }
}

/**
 * The prefilter's hits in a JSON text, less those in an id or a hash that only happens to hold a word or to start
 * like an encoding. One in some dozens does, so without this no cache could be passed over unparsed.
 */
export function findRealHits(json: string): number[] {
  return findHits(json).filter((at) => !isChance(valueAround(json, at)));
}

/** The same for a part of a record. */
export const hasRealHit = (value: unknown, depth: number): boolean => recordHasHit(value, depth, isChance);
