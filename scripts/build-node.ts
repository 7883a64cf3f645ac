import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

const OUT = 'dist';
const LIBRARY_ENTRIES = ['cli/index.ts', 'cli/playwright.ts'];

/** Turns `./module?in-page` into source text for a driver to evaluate. It leaves no global behind. */
const inPage: Plugin = {
  name: 'in-page',
  setup(plugin) {
    plugin.onResolve({ filter: /\?in-page$/ }, ({ path, resolveDir }) => ({
      path: relative('.', resolve(resolveDir, path.replace('?in-page', '.ts'))),
      namespace: 'in-page',
    }));
    plugin.onLoad({ filter: /./, namespace: 'in-page' }, async ({ path }) => {
      // Not by `globalName`, whose helpers throw on a page that has added to Object.prototype.
      const stdin = {
        contents: `import main from ${JSON.stringify(resolve(path))}; entry = main`,
        resolveDir: '.',
      };
      const { outputFiles } = await build({
        stdin,
        bundle: true,
        minify: true,
        target: 'es2022',
        // Of the extension's code, only Firefox's add-on takes any.
        define: { 'import.meta.env.FIREFOX': 'true' },
        write: false,
      });
      return { contents: `(() => {let entry;${outputFiles[0]?.text}return entry})()`, loader: 'text' };
    });
  },
};

/** Writes the declarations that the entries reach, with the file extensions that Node's resolution needs. */
async function writeDeclarations(): Promise<void> {
  const { default: ts } = await import('typescript');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(LIBRARY_ENTRIES, { ...options, noEmit: false, declaration: true });
  const sources = new Set(LIBRARY_ENTRIES);
  for (const source of sources) {
    const write = (_: string, text: string): void => {
      const linked = text.replace(/(?<=from ')\.[^']+/g, (specifier) => {
        sources.add(join(dirname(source), `${specifier}.ts`));
        return `${specifier}.js`;
      });
      const target = join(OUT, 'types', source.replace(/\.ts$/, '.d.ts'));
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, linked);
    };
    const file = program.getSourceFile(source);
    if (!file || program.emit(file, write, undefined, true).emitSkipped)
      throw new Error(`No types for ${source}.`);
  }
}

// The types take most of the time, and no unit test needs them.
const withTypes = !process.argv.includes('--no-types');

if (withTypes) rmSync(OUT, { recursive: true, force: true });
await build({
  entryPoints: ['cli/bin.ts', ...LIBRARY_ENTRIES],
  outdir: OUT,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  plugins: [inPage],
});
if (withTypes) await writeDeclarations();
