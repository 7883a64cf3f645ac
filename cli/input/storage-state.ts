import * as v from 'valibot';
import { validate } from '../../utils/config/validate';
import { isObject } from '../../utils/model/json';
import { parseUrl } from '../../utils/model/site';

const keyPaths = { keyPath: v.optional(v.string()), keyPathArray: v.optional(v.array(v.string())) };

export const savedEntrySchema = v.object({ name: v.string(), value: v.string() });

export const savedStoreSchema = v.object({
  name: v.string(),
  ...keyPaths,
  autoIncrement: v.optional(v.boolean()),
  indexes: v.optional(
    v.array(
      v.object({
        name: v.string(),
        ...keyPaths,
        unique: v.optional(v.boolean()),
        multiEntry: v.optional(v.boolean()),
      }),
    ),
  ),
  records: v.array(v.looseObject({})),
});

export const originSchema = v.pipe(
  v.string(),
  v.check((origin) => /^https?:$/.test(parseUrl(origin)?.protocol ?? ''), 'not an http or https origin'),
);

const savedOriginSchema = v.object({
  origin: originSchema,
  localStorage: v.optional(v.array(savedEntrySchema), []),
  indexedDB: v.optional(
    v.array(
      v.object({ name: v.string(), version: v.optional(v.number()), stores: v.array(savedStoreSchema) }),
    ),
    [],
  ),
});

const savedCookieSchema = v.object({
  ...savedEntrySchema.entries,
  domain: v.string(),
  path: v.optional(v.string(), '/'),
  expires: v.optional(v.number()),
  httpOnly: v.optional(v.boolean()),
  secure: v.optional(v.boolean()),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None'])),
  partitionKey: v.optional(v.string()),
  _crHasCrossSiteAncestor: v.optional(v.boolean()),
});

const storageStateSchema = v.object({
  cookies: v.optional(v.array(savedCookieSchema), []),
  origins: v.optional(v.array(savedOriginSchema), []),
});

/** What Playwright's `context.storageState()` saves. */
export type StorageState = v.InferOutput<typeof storageStateSchema>;
export type SavedOrigin = StorageState['origins'][number];
export type SavedCookie = StorageState['cookies'][number];

export function isStorageState(input: unknown): input is Record<string, unknown> {
  return isObject(input) && !('url' in input) && Array.isArray(input.origins ?? input.cookies);
}

/** Strict, for a state that is to be restored: with a part left out, the audit would be of another session. */
export function parseStorageState(input: unknown): StorageState {
  if (!isStorageState(input)) throw new Error('not a storage state, which has "cookies" and "origins"');
  return validate(storageStateSchema, input);
}
