import type { Cookie } from '../model/snapshot';
import type { CookieAttributes } from '../model/token';
import { recogniseJose } from './formats/jose';

export interface WholeCookie {
  name: string;
  value: string;
  attributes: CookieAttributes;
}

const CHUNK_SUFFIX = /^(.+?)(\.|C|__?|-)(\d{1,2})$/;
/** `_0` and `-0` end ordinary names too, so they mark a chunk only when the first part is full. */
const FULL_CHUNK = 1000;
const SAME_SITE = ['Strict', 'Lax', 'None'] as const;
const encoder = new TextEncoder();

function join(name: string, parts: [Cookie, ...Cookie[]], host: string): WholeCookie {
  const [first] = parts;
  return {
    name,
    value: parts.map(({ value }) => value).join(''),
    attributes: {
      domain: first.domain ?? host,
      path: first.path ?? '/',
      expiresAt: first.expires && first.expires > 0 ? Math.floor(first.expires) : null,
      httpOnly: parts.every(({ httpOnly }) => httpOnly),
      secure: parts.every(({ secure }) => secure),
      sameSite: SAME_SITE.find((mode) => mode.toLowerCase() === first.sameSite?.toLowerCase()) ?? null,
      ...(first.sameSiteUnknown && { sameSiteUnknown: true }),
      partitioned: first.partitioned === true || Boolean(first.partitionKey),
      size: Math.max(...parts.map((part) => encoder.encode(part.name + part.value).length)),
      parts: parts.length,
    },
  };
}

interface ChunkGroup {
  name: string;
  separator: string;
  /** Sparse, by number. */
  chunks: Cookie[];
}

function isSplit({ separator, chunks }: ChunkGroup): boolean {
  const parts = chunks.flat();
  if (parts.length > 1 && parts.every(({ value }) => recogniseJose(value))) return false;
  if (separator === 'C') return chunks[1] !== undefined && chunks[2] !== undefined;
  return chunks[0] !== undefined && (separator === '.' || chunks[0].value.length >= FULL_CHUNK);
}

/** Joins the parts of split cookies in numeric order, and passes the others on. */
export function joinCookies(cookies: Cookie[], host: string): WholeCookie[] {
  const groups = new Map<string, ChunkGroup>();
  for (const cookie of cookies) {
    const [, name, separator, number] = CHUNK_SUFFIX.exec(cookie.name) ?? [];
    if (!name || !separator) continue;
    const id = JSON.stringify([name, separator, cookie.domain, cookie.path, cookie.partitioned]);
    const group = groups.get(id) ?? { name, separator, chunks: [] };
    group.chunks[Number(number)] = cookie;
    groups.set(id, group);
  }
  const split = [...groups.values()].filter(isSplit);
  const joined = new Set(split.flatMap(({ chunks }) => chunks));
  return [
    ...cookies.filter((cookie) => !joined.has(cookie)).map((cookie) => join(cookie.name, [cookie], host)),
    ...split.map(({ name, chunks }) => join(name, chunks.flat() as [Cookie, ...Cookie[]], host)),
  ];
}
