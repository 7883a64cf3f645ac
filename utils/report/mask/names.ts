// Masks the names that a page gives to things: keys, paths inside values, and the paths of URLs.
import { withoutLogins } from '../../detect/redact';
import { ESCAPED_PUNCTUATION, WORD, wordTag } from '../../model/word-tag';
import { isPersonalName, kindOfWord, mayBeChance, type WordKind } from './words';

export const PLACEHOLDER = String.raw`\[(?:(?:email|personal|redacted|id|word-[a-z]{3})(?:-\d+)?|token [0-9a-f]{8})\]`;
const ID = '[id]';

const UUID = '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}';
/** A host is shown wherever it stands. A `*` is what a finding's id has for a volatile part of one. */
const ORIGIN = String.raw`\b(?:https?|wss?)://(?:\[[\da-f:]+\]|[\w.*-]+)(?::(?:\d{1,5}|\*)(?![\w@]))?`;
const CLAIM_NAMESPACE = String.raw`http://schemas\.(?:xmlsoap\.org|microsoft\.com)/ws/\d{4}/\d\d/`;
const KEPT = new RegExp(String.raw`(${PLACEHOLDER}|${CLAIM_NAMESPACE}|${ORIGIN}|\[\d{1,6}\])`, 'i');
/** Words that may belong together, as those of a name, an address or a passphrase do. */
const PHRASE = new RegExp(
  String.raw`${ESCAPED_PUNCTUATION}|(${WORD}(?:(?:[-_+ ,']|%(?:25)*2[0bc])+${WORD})*)`,
  'gi',
);
const WORDS = new RegExp(`${ESCAPED_PUNCTUATION}|(${WORD})`, 'gi');
/** Digits in groups: a phone number, a date, an IP address. */
const GROUPED_NUMBER =
  /(?<=^|[^a-z\d%]|%[\da-f]{2})\d{1,20}(?:(?:[-. ()]|%20){1,2}\d{1,20}){1,8}(?![a-z\d])/gi;
const PHONE_NUMBER = new RegExp(String.raw`(${UUID})|(?<![a-z\d])\d(?:[-. ()]{0,2}\d){9,}(?![a-z\d])`, 'gi');
/** What follows one of these is likely to say which person. */
const BEFORE_PERSON =
  /(?:(?:^|[^a-z])(?:u|uid|user(?:s|name|id)?|accounts|members?|profiles?|people|customers?|authors?|patients?|employees?)[-_.:/|(=]{1,2}|(?:^|\/)~|\/@)$/i;
/** A path segment such as `shipping-rates`, unless the one before it announces a secret. */
const SLUG = /^[a-z]+(?:-[a-z]+)+$/;
const BEFORE_SLUG = /(?<!(?:token|pass|password|pw|secret|code|key|reset|invite|verify|confirm|magic)s?)\/$/i;
const AFTER_TOKEN = /(?:token|jwt)[-_.:]$/i;
const COGNITO_USER =
  /(?<=CognitoIdentityServiceProvider\.[^.]{1,64}\.).{1,300}?(?=\.(?:\w+Token|userData|signInDetails|device\w+|randomPasswordKey|clockDrift)\b)/;
const LOOKBACK = 16;
const MOST_DIGITS = 3;
const SHORTEST_TAGGED = 5;

const textBefore = (text: string, at: number): string => text.slice(Math.max(0, at - LOOKBACK), at);

function outsideKept(text: string, mask: (part: string) => string): string {
  return withoutLogins(text)
    .split(KEPT)
    .map((part, index) => (index % 2 === 1 ? part : mask(part)))
    .join('');
}

function wordsOf(phrase: string): string[] {
  return [...phrase.matchAll(WORDS)].flatMap(([, word]) => word ?? []);
}

/** One word of the dictionary names a key, and two a page. More, or one with a number, may be a password. */
function mostEnglishWords(phrase: string, before: string, numbers: string[]): number {
  if (numbers.join('').length > 1) return 0;
  return SLUG.test(phrase) && BEFORE_SLUG.test(before) && !BEFORE_PERSON.test(before) ? 2 : 1;
}

function maskPhrase(phrase: string, before: string): string {
  const words = wordsOf(phrase);
  const kinds = new Map(words.map((word) => [word, kindOfWord(word)]));
  const having = (kind: WordKind): string[] => words.filter((word) => kinds.get(word) === kind);
  const hasRandom = having('random').length > 0;
  const isDoubtful =
    hasRandom ||
    having('unknown').length > 0 ||
    having('english').length > mostEnglishWords(phrase, before, having('number'));

  return phrase.replace(WORDS, (all, word: string | undefined, at: number) => {
    const kind = word && kinds.get(word);
    if (!word) return all;
    if (kind === 'web') return hasRandom && mayBeChance(word) ? ID : word;
    const isMasked = isDoubtful || BEFORE_PERSON.test(textBefore(before + phrase, before.length + at));
    if (kind === 'number') return isMasked || word.length > MOST_DIGITS ? ID : word;
    if (kind === 'english' && !isMasked) return word;
    // The tag of a short piece of a secret would give most of that piece away.
    const isPiece = hasRandom && (word.length < SHORTEST_TAGGED || /[A-Z]/.test(word));
    return kind === 'random' || isPiece ? ID : wordTag(word);
  });
}

function maskWords(text: string): string {
  const ids = new RegExp(UUID, 'gi');
  const isLong = (digits: string): boolean => digits.replace(/%20|\D/g, '').length > MOST_DIGITS;
  const withoutIds = text
    .replace(ids, ID)
    .replace(GROUPED_NUMBER, (digits) => (isLong(digits) ? ID : digits));
  return outsideKept(withoutIds, (part) =>
    part.replace(PHRASE, (all, phrase: string | undefined, at: number) =>
      phrase ? maskPhrase(phrase, textBefore(part, at)) : all,
    ),
  ).replace(/\[id\](?:[-_]+\[id\])+/g, ID);
}

/** The user pool's own id for a user says no more than `sub` does. */
function maskCognitoUser(key: string): string {
  return key.replace(COGNITO_USER, (user) =>
    new RegExp(`^(?:${UUID}|\\*|${PLACEHOLDER})$`).test(user) ? user : '[personal]',
  );
}

/** Shows only the words that are known to be harmless. */
export function maskName(name: string): string {
  return outsideKept(maskCognitoUser(name), maskWords);
}

/**
 * For a name that a site declares to every visitor, and by which alone it can be found: a cookie's or a scope's.
 * It is shown, except where a user's name or number would stand.
 */
export function maskDeclaredName(name: string): string {
  return outsideKept(maskCognitoUser(name), (part) =>
    outsideKept(
      part.replace(PHONE_NUMBER, (_, uuid?: string) => uuid ?? ID),
      (rest) =>
        rest.replace(WORDS, (all, word: string | undefined, at: number) =>
          word && mayNameUser(word, rest, at) ? maskUser(word) : all,
        ),
    ),
  );
}

const maskUser = (word: string): string => (/^\d+$/.test(word) ? ID : wordTag(word));

function mayNameUser(word: string, name: string, at: number): boolean {
  const kind = kindOfWord(word);
  if (kind === 'web') return false;
  const before = textBefore(name, at);
  if (isPersonalName(word) || /[^a-z\d]/i.test(word)) return true;
  if (BEFORE_PERSON.test(before)) return kind !== 'random' || /^[a-z]+\d{0,4}$/i.test(word);
  const isBetweenDots = /[^.]\.$/.test(before) && name[at + word.length] === '.';
  return kind === 'unknown' && /^.[a-z]+$/.test(word) && (isBetweenDots || AFTER_TOKEN.test(before));
}
