import { expect, it } from 'vitest';
import { frameEntries } from '../../../utils/detect/entries';
import { matchKnownTokens } from '../../../utils/detect/known-tokens';
import { findHits } from '../../../utils/detect/prefilter';
import { BATCH_SIZE, recordsThatMayMatter } from '../../../utils/detect/record-search';
import { sha256 } from '../../corpus/cases';
import { jwt, PAGE, random, records } from '../support/build';

const KNOWN = random('known', 32, 'hex');
const hashes = (length: number) =>
  Array.from({ length }, (_, index) => `${random(`h${index}`, 43, 'base64')}=`);

function chosenKeys(stored, slots = []) {
  const known = matchKnownTokens([{ value: KNOWN, length: KNOWN.length, fingerprint: sha256(KNOWN) }], slots);
  return [...recordsThatMayMatter(frameEntries({ url: PAGE, ...stored }), known)].map(({ key }) => key);
}

it.each([
  ['a JWT', jwt()],
  ['a text that only its start gives away', btoa('some words in base64')],
  ['a known token', KNOWN],
])('chooses the one record with %s, wherever a batch of texts ends', (_, text) => {
  const others = hashes(BATCH_SIZE + 10);
  for (let count = BATCH_SIZE - 10; count < others.length; count++) {
    const before = others.slice(0, count);
    expect(chosenKeys(records({ a: [...before, text], b: others }))).toEqual(['app/items/a']);
    expect(chosenKeys(records({ a: before, b: [text], c: others }))).toEqual(['app/items/b']);
  }
});

it.each([
  ['auth/items/k', records({ k: { a: 1 } }, 'items', 'auth')],
  ['app/tokens/k', records({ k: { a: 1 } }, 'tokens')],
  ['app/items/sid', records({ k: { a: 1 }, sid: { a: 1 } })],
])('chooses %s by its names', (key, stored) => {
  expect(chosenKeys(stored)).toEqual([key]);
});

it('chooses a record that held a token before', () => {
  const slot = { area: 'indexedDB', key: 'app/items/b', path: 'x', origin: new URL(PAGE).origin };
  expect(chosenKeys(records({ a: { x: 'one' }, b: { x: 'two' } }), [slot])).toEqual([slot.key]);
});

it('passes over hashes that only happen to hold a word, or to start like an encoding', () => {
  const many = hashes(40_000);
  expect(findHits(JSON.stringify(many)).length).toBeGreaterThan(100);
  expect(chosenKeys(records({ k: many }))).toEqual([]);
});
