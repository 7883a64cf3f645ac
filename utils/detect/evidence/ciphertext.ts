/** Tells ciphertext from other data, and what it stands for. */
import { isObject, type JsonObject } from '../../model/json';
import { enclosingSubjects, membersOf, type Spot } from '../spot';
import { ENCRYPTED_TEXT } from '../unwrap/openings';
import type { HazardKind } from './hazards';
import { flatten, type Meaning } from './names';
import { shapeOf } from './shape';

const MIN_BYTES = 28;
/** Shorter raw bytes are more likely a key, a salt or an IV. */
const MIN_BINARY_TEXT = 64;

const USER_DATA = /^(?:user|account|profile|identity|me)(?:info|data|details|state|store)?$/;
const WHOLE_STATE =
  /^(?:persist|reduxpersist|vuex|pinia|redux|ngrx|ngxs)|^(?:app|root)?(?:state|store|storage)$/;

function namesToken({ role, words, lookAlike }: Meaning): boolean {
  if (role === 'none') return words.length <= 3 && words[0] === 'auth';
  return role === 'credential' || role === 'token' || role === 'auth' || (role === 'kind' && !lookAlike);
}

function namesSignInData({ role, topic, words }: Meaning): boolean {
  if (role === 'session' || (role === 'none' && topic === 'auth')) return true;
  return role === 'none' && topic === null && words.some((word) => /^(?:user|account)$/.test(word))
    ? /^(?:info|data|details|state|store)$/.test(words.at(-1) ?? '')
    : USER_DATA.test(words.join(''));
}

/** Null when the names around it suggest neither a sign-in nor the app's whole state. */
function ciphertextAt(spot: Spot): HazardKind | null {
  // What the server encrypts and keeps from scripts is the session itself.
  if (spot.entry.cookie?.httpOnly) return null;
  const { name, meaning } = spot.subject;
  const above = enclosingSubjects(spot)[0]?.meaning;
  const isKeyGone = spot.entry.isKeyGone === true;
  const found = (what: string, standsFor: Meaning['type']): HazardKind => ({
    kind: 'ciphertext',
    what,
    ciphertext: { standsFor, isKeyGone },
  });
  if (namesToken(meaning)) return found('An encrypted token', meaning.type ?? 'unknown');
  const isInSignInData = meaning.role === 'none' && !meaning.lookAlike && above && namesToken(above);
  if (namesSignInData(meaning) || isInSignInData) return found('Encrypted sign-in or user data', 'unknown');
  const isState = WHOLE_STATE.test(flatten(spot.depth === 0 ? name : spot.entry.key));
  return isState && spot.depth <= 1 ? found("The app's encrypted state", null) : null;
}

/** One character for each byte, spread as only random bytes are. */
function isBinaryText(text: string): boolean {
  if (text.length < MIN_BINARY_TEXT || /[^\0-\xff]/.test(text)) return false;
  const sample = text.slice(0, 512);
  // eslint-disable-next-line no-control-regex -- these mark binary data
  return (sample.match(/[\0-\x08\x0e-\x1f\x80-\x9f]/g)?.length ?? 0) >= sample.length / 10;
}

export function ciphertextInText(spot: Spot, text: string): HazardKind | null {
  const saysEncrypted =
    spot.subject.meaning.words.some((word) => /^(?:encrypted|enc|cipher|ciphertext)$/.test(word)) &&
    namesToken(spot.subject.meaning) &&
    !text.startsWith('ey') &&
    shapeOf(text) === 'random';
  if (saysEncrypted || ENCRYPTED_TEXT.test(text)) return ciphertextAt(spot);
  // Raw bytes may be anything, so only a name from the sign-in makes them ciphertext.
  const { meaning } = spot.subject;
  const isNamed = namesToken(meaning) || (meaning.role === 'none' && meaning.words[0] === 'auth');
  if (!isNamed || !isBinaryText(text)) return null;
  return (
    ciphertextAt(spot) ?? {
      kind: 'ciphertext',
      what: 'Encrypted sign-in or user data',
      ciphertext: { standsFor: 'unknown', isKeyGone: false },
    }
  );
}

export function ciphertextInBytes(spot: Spot, bytes: Uint8Array): HazardKind | null {
  const { meaning } = spot.subject;
  return bytes.length >= MIN_BYTES && namesToken(meaning) && meaning.role !== 'auth'
    ? ciphertextAt(spot)
    : null;
}

const holdsBlock = (value: unknown): boolean =>
  typeof value === 'string'
    ? /^[\w+/=-]{22,}$/.test(value)
    : Array.isArray(value) || (isObject(value) && '$type' in value);

export function ciphertextInObject(spot: Spot, object: JsonObject): HazardKind | null {
  const hazard = ciphertextAt(spot);
  if (!hazard) return null;
  const fields = membersOf(object).map(([name, value]) => [flatten(name), value] as const);
  const isEnvelope =
    fields.some(([name]) => /^(?:iv|nonce|salt|initiali[sz]ationvector)$/.test(name)) &&
    fields.some(
      ([name, value]) =>
        /^(?:ct|cipher\w*|encrypted\w*|data|content|value|payload)$/.test(name) && holdsBlock(value),
    );
  return isEnvelope ? hazard : null;
}
