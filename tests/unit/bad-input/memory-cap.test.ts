import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { succeed } from '../../support/cli';
import { BAD_INPUTS } from './cases';

const HEAP_MEGABYTES = 256;
/** The heap's cap does not cover buffers. */
const PROCESS_MEGABYTES = 640;

let results: any[];

beforeAll(async () => {
  const script = fileURLToPath(new URL('audit-all.ts', import.meta.url));
  const args = [`--max-old-space-size=${HEAP_MEGABYTES}`, '--import', 'tsx', script];
  const lines = (await succeed(process.execPath, args)).trim().split('\n');
  results = lines.map((line) => JSON.parse(line));
}, 600_000);

it.each(Object.entries(BAD_INPUTS))('finds the token beside %s', (name, { gap, tokens = 0 }) => {
  const result = results.find((line) => line.name === name);
  const named = {
    key: expect.stringMatching(/bad$/),
    cause: 'limit',
    reason: gap && expect.stringMatching(gap),
  };
  expect(result).toMatchObject({
    status: gap ? 'incomplete' : 'complete',
    gaps: gap ? [named] : [],
    beside: 1,
    inside: tokens,
    polluted: false,
  });
  expect(result.peakMegabytes).toBeLessThan(PROCESS_MEGABYTES);
});
