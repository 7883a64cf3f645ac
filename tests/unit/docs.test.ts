import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { generatedFiles } from '../../scripts/generated-files';
import { RULES } from '../../utils/rules';

const PAGES = ['README.md', 'CONTRIBUTING.md', ...readdirSync('docs').map((file) => `docs/${file}`)].filter(
  (file) => file.endsWith('.md'),
);

const read = (path: string) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');

const anchorsOf = (path: string) =>
  [...read(path).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(await generatedFiles())('%s is what `npm run generate` writes', (path, text) => {
  expect(read(path)).toBe(text);
});

it('has one file for each rule, named by its id', () => {
  const files = readdirSync('utils/rules').filter((file) => /^(?!index\.|matrix\.).*\.ts$/.test(file));
  expect(files.sort()).toEqual(RULES.map(({ id }) => `${id}.ts`).sort());
});

it.each(PAGES)('%s has no broken link within the project', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
