import { expect, test } from 'vitest';
import { claimRows } from '../../../components/panel/claim-rows';

const masked = (...args: Parameters<typeof claimRows>) =>
  claimRows(...args)!.flatMap(({ path, masked }) => (masked ? [path] : []));

test('keeps big integers exact, and tells a number from a text', () => {
  const rows = claimRows('{"id":9007199254740993,"exp":"1","roles":["a"],"none":{}}', [], []);
  expect(rows!.map(({ path, text }) => `${path} ${text}`)).toEqual([
    'id 9007199254740993',
    'exp "1"',
    'roles[0] "a"',
    'none {}',
  ]);
});

test('masks all of a personal claim, and its echo in another', () => {
  const json = JSON.stringify({
    address: { street: '1 Example Way', zip: 12345 },
    nickname: 'robin',
    sub: 'local|robin',
    aud: 'notes',
  });
  const pii = [
    { category: 'address', path: 'address' },
    { category: 'name', path: 'nickname' },
  ] as const;
  expect(masked(json, [...pii], [])).toEqual(['address.street', 'address.zip', 'nickname', 'sub']);
});

test('masks a token inside a claim', () => {
  expect(masked('{"upstream":"Bearer kq7Zp2Lw9x","aud":"notes"}', [], ['kq7Zp2Lw9x'])).toEqual(['upstream']);
});

test('gives null for claims that are cut off or nested too deeply to list', () => {
  expect(claimRows('{"a":', [], [])).toBeNull();
  expect(claimRows(`${'['.repeat(200_000)}${']'.repeat(200_000)}`, [], [])).toBeNull();
});
