import { InMemoryWebStorage, WebStorageStateStore, type StateStore } from 'oidc-client-ts';
import type { Pattern } from '../pages';

const cookieName = (key: string): string => key.replace(/\W+/g, '_');
const readCookies = (): URLSearchParams => new URLSearchParams(document.cookie.replaceAll('; ', '&'));

const cookieStore: StateStore = {
  async set(key, value) {
    document.cookie = `${cookieName(key)}=${encodeURIComponent(value)}; Path=/`;
  },
  get: async (key) => readCookies().get(cookieName(key)),
  async remove(key) {
    const value = await this.get(key);
    document.cookie = `${cookieName(key)}=; Path=/; Max-Age=0`;
    return value;
  },
  getAllKeys: async () => [...readCookies().keys()],
};

function inDatabase<T>(act: (users: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open('auth');
    opening.onupgradeneeded = () => opening.result.createObjectStore('users');
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction('users', 'readwrite');
      const request = act(transaction.objectStore('users'));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

const databaseStore: StateStore = {
  async set(key, value) {
    await inDatabase((users) => users.put(JSON.parse(value), key));
  },
  async get(key) {
    const user = await inDatabase((users) => users.get(key));
    return user ? JSON.stringify(user) : null;
  },
  async remove(key) {
    const value = await this.get(key);
    await inDatabase((users) => users.delete(key));
    return value;
  },
  getAllKeys: async () => (await inDatabase((users) => users.getAllKeys())).map(String),
};

const globals = window as { currentUser?: object };

const globalStore: StateStore = {
  async set(_key, value) {
    globals.currentUser = JSON.parse(value);
  },
  get: async () => JSON.stringify(globals.currentUser) ?? null,
  async remove(key) {
    const value = await this.get(key);
    delete globals.currentUser;
    return value;
  },
  getAllKeys: async () => [],
};

export const STORES: Record<Pattern['store'], StateStore> = {
  localStorage: new WebStorageStateStore({ store: localStorage }),
  sessionStorage: new WebStorageStateStore({ store: sessionStorage }),
  memory: new WebStorageStateStore({ store: new InMemoryWebStorage() }),
  global: globalStore,
  cookie: cookieStore,
  indexedDB: databaseStore,
};
