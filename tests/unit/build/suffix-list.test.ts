import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { deflateSuffixList } from '../../../scripts/deflate-suffix-list';

const { resolve } = createRequire(import.meta.url);
const file = resolve('tldts/dist/es6/src/data/trie.js');
const load = (code) => import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);

it('builds a suffix list that is the same as the original, at half its size', async () => {
  const source = readFileSync(file, 'utf8');
  const { code } = await deflateSuffixList().transform(source, file);
  const built = await load(code.replace("'fflate'", `'${pathToFileURL(resolve('fflate'))}'`));

  expect({ ...built }).toStrictEqual({ ...(await load(source)) });
  expect(code.length).toBeLessThan(source.length / 2);
});
