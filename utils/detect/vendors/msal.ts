import { gcm } from '@noble/ciphers/aes.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { parseJsonObject } from '../../model/json';
import type { Entry } from '../entries';
import { base64ToBytes, bytesToText } from '../unwrap/bytes';
import { decodePercent } from '../unwrap/layers';

const KEY_COOKIE = 'msal.cache.encryption';
const UUIDS = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

const bytesOf = (field: unknown): Uint8Array | null =>
  typeof field === 'string' ? base64ToBytes(field) : null;

const isEncrypted = ({ area, value }: Entry): boolean =>
  area === 'localStorage' && typeof value === 'string' && /^\{"id":"[\w-]{36}","nonce":"/.test(value);

function decrypt(entry: Entry, baseKey: Uint8Array): string | null {
  const fields = parseJsonObject(String(entry.value));
  const [nonce, data] = [bytesOf(fields?.nonce), bytesOf(fields?.data)];
  if (!nonce || !data) return null;
  // The context is the client id when the storage key holds it. The GCM tag tells which guess is right.
  for (const context of ['', ...new Set(entry.key.match(UUIDS)?.slice(0, 8))]) {
    try {
      const key = hkdf(sha256, baseKey, nonce, new TextEncoder().encode(context), 32);
      return bytesToText(gcm(key, new Uint8Array(12)).decrypt(data));
    } catch {
      continue;
    }
  }
  return null;
}

/** MSAL encrypts its localStorage cache with AES-GCM and a zero IV, under a key derived by HKDF from a readable cookie. */
export function decryptMsalCache(entries: Entry[]): Entry[] {
  const baseKeys = entries
    .filter(({ area, key }) => area === 'cookie' && key === KEY_COOKIE)
    .flatMap(({ value }) => bytesOf(parseJsonObject(decodePercent(String(value)))?.key) ?? []);
  if (!entries.some(isEncrypted)) return entries;
  return entries.map((entry) => {
    if (!isEncrypted(entry)) return entry;
    const value = baseKeys.reduce<string | null>((plain, baseKey) => plain ?? decrypt(entry, baseKey), null);
    return value === null ? { ...entry, isKeyGone: true } : { ...entry, value, layer: 'msal-encryption' };
  });
}
