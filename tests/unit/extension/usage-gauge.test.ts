import { afterEach, expect, test, vi } from 'vitest';
import { UsageGauge } from '../../../utils/extension/frame/usage-gauge';

afterEach(() => vi.unstubAllGlobals());

const using = (indexedDB: number, files = 0) => ({ usage: indexedDB + files, usageDetails: { indexedDB } });

/** What the gauge says after each of the estimates. */
async function follow(...estimates: object[]) {
  const gauge = new UsageGauge();
  const looks = [];
  for (const estimate of estimates) {
    vi.stubGlobal('navigator', { storage: { estimate: async () => estimate } });
    looks.push({
      hasMoved: await gauge.hasMoved(),
      isStill: gauge.isStill,
      isTrusted: gauge.showsEveryWrite,
    });
  }
  return looks;
}

test('it is still only after the same figure three times, and not after a write', async () => {
  const looks = await follow(using(0), using(0), using(0), using(900), using(900));
  expect(looks.map(({ isStill }) => isStill)).toEqual([false, false, true, false, false]);
  expect(looks.map(({ hasMoved }) => hasMoved)).toEqual([false, false, false, true, false]);
});

test('a few bytes more in a database earn trust, which is doubted at every 15th look', async () => {
  const looks = await follow(using(900), ...Array(34).fill(using(920)));
  expect(looks.flatMap(({ isTrusted }, index) => (isTrusted ? [] : [index + 1]))).toEqual([1, 15, 30]);
  expect(looks[14]?.isStill).toBe(false);
});

test.each([
  ['a database that grows by whole pages', [using(4096), using(8192), using(8192)]],
  ['a few bytes more in a file', [using(4096), using(4096, 20), using(4096, 20)]],
  ['a figure that is no longer given', [using(900), using(920), {}]],
])('%s earns no trust', async (_what, estimates) => {
  expect((await follow(...estimates)).at(-1)?.isTrusted).toBe(false);
});

test('with no figure it is never still', async () => {
  expect((await follow({}, {}, {}, {})).map(({ isStill }) => isStill)).not.toContain(true);
});
