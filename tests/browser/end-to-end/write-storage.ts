import type { Snapshot } from '../../../utils/model/snapshot';

/** Each cookie gets the life that it had left when it was captured, so none is ever refused as expired. */
export function setCookieHeaders({ cookies = [], capturedAt }: Snapshot): string[] {
  return cookies.map(({ name, value, path = '/', expires, secure, httpOnly, sameSite }) =>
    [
      `${name}=${value}`,
      `Path=${path}`,
      expires && expires > 0 && `Max-Age=${Math.round(expires - capturedAt)}`,
      secure && 'Secure',
      httpOnly && 'HttpOnly',
      sameSite && `SameSite=${sameSite}`,
    ]
      .filter(Boolean)
      .join('; '),
  );
}

/** Runs in the page. Values that JSON lacks become the real thing again. */
export async function writeStorage(snapshot: Snapshot): Promise<void> {
  async function createKey({ keyType, algorithm, extractable }: any): Promise<CryptoKey> {
    if (keyType === 'secret')
      return crypto.subtle.generateKey({ name: algorithm, length: 256 }, extractable, ['encrypt']);
    const pair = await crypto.subtle.generateKey({ name: algorithm, namedCurve: 'P-256' }, extractable, [
      'sign',
      'verify',
    ]);
    return keyType === 'public' ? pair.publicKey : pair.privateKey;
  }

  async function revive(value: any): Promise<any> {
    if (value === null || typeof value !== 'object') return value;
    if (Array.isArray(value)) return Promise.all(value.map(revive));
    switch (value.$type) {
      case undefined:
        return Object.fromEntries(await revive(Object.entries(value)));
      case 'bytes':
        return Uint8Array.from(atob(value.base64), (character) => character.charCodeAt(0));
      case 'Date':
        return new Date(value.value);
      case 'Map':
        return new Map(await revive(value.entries));
      case 'CryptoKey':
        return createKey(value);
      default:
        throw new Error(`Cannot write a ${value.$type}.`);
    }
  }

  for (const area of ['localStorage', 'sessionStorage'] as const) {
    for (const [key, value] of Object.entries(snapshot[area] ?? {})) window[area].setItem(key, value);
  }
  for (const { name, stores } of await revive(snapshot.indexedDB ?? [])) {
    const opening = indexedDB.open(name);
    opening.onupgradeneeded = () => {
      for (const { name, keyPath, records } of stores) {
        const store = opening.result.createObjectStore(name, { keyPath });
        for (const { key, value } of records) store.put(value, keyPath ? undefined : key);
      }
    };
    await new Promise((resolve, reject) => {
      opening.onsuccess = resolve;
      opening.onerror = () => reject(opening.error);
    });
    opening.result.close();
  }
}
