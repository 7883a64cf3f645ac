import { deflateSync, strToU8 } from 'fflate';
import type { Plugin } from 'vite';

const SUFFIX_LIST = /[\\/]tldts[\\/]dist[\\/]es6[\\/]src[\\/]data[\\/]trie\.js$/;

type Table = Uint8Array | Uint16Array | string | number;

/** A module with the same exports, which holds them deflated. */
function deflatedModule(tables: Record<string, Table>): string {
  const json = JSON.stringify(tables, (_key, value: unknown) =>
    ArrayBuffer.isView(value) ? [...(value as Uint8Array)] : value,
  );
  const base64 = Buffer.from(deflateSync(strToU8(json), { level: 9 })).toString('base64');
  const exports = Object.entries(tables).map(([name, table]) =>
    ArrayBuffer.isView(table)
      ? `export const ${name} = new ${table.constructor.name}(tables.${name});`
      : `export const ${name} = tables.${name};`,
  );
  return [
    "import { inflateSync, strFromU8, strToU8 } from 'fflate';",
    `const tables = JSON.parse(strFromU8(inflateSync(strToU8(atob('${base64}'), true))));`,
    ...exports,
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
