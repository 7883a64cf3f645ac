import { deflateSync, strToU8 } from 'fflate';
import type { Plugin } from 'vite';

const SUFFIX_LIST = /[\\/]tldts[\\/]dist[\\/]es6[\\/]src[\\/]data[\\/]trie\.js$/;

type Table = Uint8Array | Uint16Array | string | number;

const stepsOf = (table: Uint16Array): Uint16Array =>
  table.map((value, index) => value - (table[index - 1] ?? 0));
const rises = (table: Uint16Array): boolean =>
  table.every((value, index) => value >= (table[index - 1] ?? 0));

/** An expression that gives the table back. Offsets do not deflate, but the steps between them do. */
const expressionOf = (table: Table): string =>
  table instanceof Uint16Array && rises(table) ? `addUp(${deflated(stepsOf(table))})` : deflated(table);

function deflated(table: Table): string {
  if (typeof table === 'number') return String(table);
  const bytes = typeof table === 'string' ? strToU8(table) : new Uint8Array(table.buffer);
  const inflated = `inflate('${Buffer.from(deflateSync(bytes, { level: 9 })).toString('base64')}')`;
  return typeof table === 'string'
    ? `strFromU8(${inflated})`
    : `new ${table.constructor.name}(${inflated}.buffer)`;
}

function deflatedModule(tables: Record<string, Table>): string {
  return [
    "import { inflateSync, strFromU8, strToU8 } from 'fflate';",
    'const inflate = (base64) => inflateSync(strToU8(atob(base64), true)).slice();',
    'const addUp = (steps, sum = 0) => steps.map((step) => (sum += step));',
    ...Object.entries(tables).map(([name, table]) => `export const ${name} = ${expressionOf(table)};`),
  ].join('\n');
}

/** The public suffix list of `tldts` is a quarter of the background script. Deflated, it is half that size. */
export function deflateSuffixList(): Plugin {
  return {
    name: 'deflate-suffix-list',
    async transform(source, id) {
      if (!SUFFIX_LIST.test(id)) return null;
      const url = `data:text/javascript;base64,${Buffer.from(source).toString('base64')}`;
      const tables = (await import(url)) as Record<string, Table>;
      return { code: deflatedModule({ ...tables }), map: null };
    },
  };
}
