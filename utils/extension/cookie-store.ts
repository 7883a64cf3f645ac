import type { Tabs } from 'webextension-polyfill';

/** Both browsers have one store for all private windows. */
export const PRIVATE_STORE = 'private';

/** A name for the cookies that a tab shares with others. Firefox's containers each have their own. */
export function cookieStoreOf({ incognito, cookieStoreId }: Tabs.Tab): string {
  return incognito ? PRIVATE_STORE : (cookieStoreId ?? 'default');
}
