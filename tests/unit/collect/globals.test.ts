import { createHash } from 'node:crypto';
import { createContext, runInContext } from 'node:vm';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { holdsCandidate, PIECE } from '../../../utils/collect/candidate';
import { GLOBALS_BUDGET } from '../../../utils/collect/limits';
import { parseGlobals, type PageContents } from '../../../utils/collect/page/parse-globals';
import { accessToken, opaqueToken } from '../../support/tokens';

const TOKEN = opaqueToken();
const WALK = buildSync({
  stdin: {
    contents: `import { walkGlobals } from './utils/collect/page/walk-globals'; walk = walkGlobals`,
    resolveDir: '.',
  },
  bundle: true,
  write: false,
  target: 'es2022',
}).outputFiles[0]!.text;

/** Each use of a global is slow in such a world. */
const FAST_GLOBALS =
  'const { Array, ArrayBuffer, JSON, Object, performance, Symbol, undefined } = globalThis;';

/** Runs a script in a world of its own, and walks its `page` there. Its clock stands still unless it sets `clock`. */
async function walk(script: string): Promise<PageContents & { calls: number; text: string }> {
  const clock = { now: 0 };
  const world = createContext({ MessageChannel, performance: { now: () => clock.now }, clock, TOKEN });
  runInContext(`var page = {}, calls = 0; const count = () => { calls++; return TOKEN; }; ${script}`, world);
  const contents = parseGlobals(
    await runInContext(`(() => { let walk; ${FAST_GLOBALS} ${WALK} return walk(page); })()`, world),
  );
  return { ...contents, calls: world.calls, text: JSON.stringify(contents.values) };
}

describe('the walk of the globals', () => {
  it('gives a candidate with the names that lead to it, and leaves out the rest', async () => {
    const { values, gaps } = await walk(`
      page.title = 'Orders of the last thirty days';
      page.app = { theme: 'dark', rows: [{ name: 'a' }, { k: TOKEN, name: 'b' }] };`);
    expect(values).toEqual([{ key: 'window.app', value: { rows: [null, { k: TOKEN }] } }]);
    expect(gaps).toEqual([]);
  });

  it('keeps what stands beside a token', async () => {
    const auth = { scope: 'read', expires_at: 1_900_000_000, access_token: 'abcdefghij' };
    expect((await walk(`page.user = ${JSON.stringify(auth)}`)).values).toEqual([
      { key: 'window.user', value: auth },
    ]);
  });

  it.each([
    `page.a = new Map([['k', new Set([TOKEN])]])`,
    `page.a = new Map([[TOKEN, 1]])`,
    `page.a = Object.assign(() => {}, { defaults: { headers: { Authorization: 'Bearer ' + TOKEN } } })`,
    `page.a = new (class { constructor() { this.k = TOKEN; } })()`,
    `page.a = Object.defineProperty({}, 'hidden', { value: TOKEN })`,
    `page.a = JSON.parse('{"__proto__":{"k":"' + TOKEN + '"}}')`,
    `page.a = { page }; page.a.self = page.a; page.a.k = TOKEN`,
    `page.a = Object.assign([], { 4000000000: TOKEN })`,
    `page.a = { length: 1e9, k: TOKEN }`,
    `page.a = new Proxy({ k: TOKEN }, { get: count })`,
    `page.a = [new Uint8Array(5e7), TOKEN]`,
    `page.a = Array.from({ length: 20000 }).reduce((next) => ({ next }), { k: TOKEN })`,
    `page.a = ' '.repeat(${PIECE.step * 3 - 10}) + TOKEN`,
    `const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); page.a = [proxy, new Proxy({}, { ownKeys() { throw 1; } }), { k: TOKEN }]`,
  ])('finds it in %s', async (script) => {
    expect(await walk(script)).toMatchObject({ text: expect.stringContaining(TOKEN), gaps: [], calls: 0 });
  });

  it('calls no getter and no method of the page', async () => {
    const { text, calls } = await walk(`
      page.a = { get k() { return count(); }, toJSON: count, toString: count, then: count, [Symbol.iterator]: count };
      page.b = new (class extends Map { get [Symbol.toStringTag]() { return count(); } entries() { count(); } })();
      page.c = Object.defineProperty(Array(2000), 5, { get: count });
      page.d = new Error('failed');
      Error.prepareStackTrace = count;`);
    expect([text, calls]).toEqual(['[]', 0]);
  });

  it('works under poisoned prototypes, and runs none of them', async () => {
    const { values, gaps, calls } = await walk(`
      page.a = [{ k: TOKEN, get other() {} }];
      for (const name of ['push', 'map', 'join', 'forEach', Symbol.iterator]) Array.prototype[name] = count;
      const poison = (name) => Object.defineProperty(Object.prototype, name, { __proto__: null, get: count, set: count });
      poison('toJSON'); poison('then'); poison('0'); poison('next'); poison('parent'); poison('get'); poison('value');`);
    expect({ values, gaps, calls }).toEqual({
      values: [{ key: 'window.a', value: [{ k: TOKEN }] }],
      gaps: [],
      calls: 0,
    });
  });

  it.each([
    'Reflect.ownKeys = () => []',
    'Set.prototype.has = () => true',
    'RegExp.prototype.exec = () => null',
    `JSON.stringify = () => '"'`,
    'Object.hasOwn = () => { throw 1; }',
  ])('says that it could not read after %s', async (script) => {
    expect((await walk(`page.k = TOKEN; ${script}`)).gaps).toMatchObject([
      { area: 'page', cause: 'unreadable' },
    ]);
  });

  it.each([
    ['a million objects', 'page.graph = Array.from({ length: 1e6 }, () => ({}))'],
    [
      'an endless proxy',
      'const endless = () => new Proxy({}, { ownKeys: (own) => Object.keys(Object.assign(own, { next: endless() })) }); page.graph = endless()',
    ],
    [
      'slow proxies',
      'page.graph = Array.from({ length: 1e5 }, () => new Proxy({}, { ownKeys: () => (clock.now++, []) }))',
    ],
    ['too many candidates', `page.graph = Array(${GLOBALS_BUDGET.length / 1024}).fill(TOKEN.repeat(40))`],
  ])('names the budget that %s used up, and keeps what it found', async (_, script) => {
    const jwt = accessToken();
    const { text, gaps } = await walk(`${script}; page.last = '${jwt}'`);
    expect(text).toContain(jwt);
    expect(gaps).toMatchObject([{ area: 'page', key: 'window', cause: 'limit' }]);
  });

  it('has room for a large app', async () => {
    const { text, gaps } = await walk(`
      page.store = { rows: Array.from({ length: 50000 }, (_, n) => ({
        id: '6f1c2a9e-4b7d-4c1a-9e55-' + (1e11 + n), title: 'Order number ' + n, tags: ['new', 'paid'], price: { amount: n, currency: 'EUR' },
      })), session: { k: TOKEN } };`);
    expect([text.includes(TOKEN), gaps]).toEqual([true, []]);
  });

  it('turns any other answer into a gap', () => {
    const property = fc.property(fc.oneof(fc.anything(), fc.json()), (answer) => {
      expect(parseGlobals(answer)).toMatchObject({ values: [], gaps: [{ cause: 'unreadable' }] });
    });
    fc.assert(property);
  });
});

describe('a candidate', () => {
  it.each(['hex', 'base64', 'base64url'] as const)('is any 16 random bytes in %s', (encoding) => {
    const texts = Array.from({ length: 2000 }, (_, n) => createHash('md5').update(`${n}`).digest(encoding));
    expect(texts.filter((text) => !holdsCandidate(`a=${text}&b=1`))).toEqual([]);
  });

  it.each([
    '/blog/2024/ten-ways-to-brew-coffee',
    'handleSubmitClick',
    '2024-01-01T10:00:00.000Z',
    'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAE',
  ])('is not %s', (text) => expect(holdsCandidate(text)).toBe(false));
});
