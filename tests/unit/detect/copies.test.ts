import { expect, it } from 'vitest';
import { OBJECTS_PER_STORE } from '../../../utils/detect/copies';
import { audit, local, random, records, session } from '../support/build';

const TOKEN = random('copied');
const named = session({ access_token: TOKEN });
const areasOf = (stored) => audit(stored).tokens.map(({ locations }) => locations.map(({ area }) => area));

it.each([
  ['a stored value', local({ v: { a: TOKEN } }), 'localStorage'],
  ['a record that is a text', records({ k: TOKEN }), 'indexedDB'],
  ['a field of a record', records({ k: { a: TOKEN } }), 'indexedDB'],
  ['a list deep in a record', records({ k: { a: [1, null, { b: [TOKEN] }] } }), 'indexedDB'],
  ['a longer text in a record', records({ k: { a: `saved ${TOKEN} today` } }), 'indexedDB'],
  ['a key of a record', records({ k: { [TOKEN]: 1 } }), 'indexedDB'],
  ['a Map in a record', records({ k: { $type: 'Map', entries: [['a', TOKEN]] } }), 'indexedDB'],
  ['a file', { opfs: [{ path: 'a.json', value: { a: TOKEN } }] }, 'opfs'],
])('finds a copy of an opaque token in %s, under a name that says nothing', (_, stored, area) => {
  expect(areasOf(stored)).toEqual([]);
  expect(areasOf({ ...named, ...stored })).toEqual([['sessionStorage', area]]);
});

it('finds a copy in one record of a token that another names', () => {
  const stored = records({ a: { v: TOKEN }, b: { access_token: TOKEN }, c: { v: random('other') } });
  const keys = audit(stored).tokens.flatMap(({ locations }) => locations.map(({ key }) => key));
  expect(keys.sort()).toEqual(['app/items/a', 'app/items/b']);
});

it('finds a copy in a record that refers to itself', () => {
  const record = {};
  Object.assign(record, { left: record, right: record, a: TOKEN });
  expect(areasOf({ ...named, ...records({ k: record }) })).toEqual([['sessionStorage', 'indexedDB']]);
});

it('finds a copy in a small store that comes after a large one', () => {
  const large = records({ k: Array.from({ length: OBJECTS_PER_STORE }, () => ({})) }, 'cache');
  const indexedDB = [...large.indexedDB, ...records({ k: { a: TOKEN } }).indexedDB];
  expect(areasOf({ ...named, indexedDB })).toEqual([['sessionStorage', 'indexedDB']]);
});
