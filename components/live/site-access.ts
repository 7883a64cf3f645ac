import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { HOST_PERMISSIONS } from '../../utils/extension/scripts';

const ALL_SITES = { origins: HOST_PERMISSIONS };

/** Call it straight from a click. Firefox's panel has no permissions API, so the popup and options page ask. */
export function requestSiteAccess(): Promise<boolean> {
  return browser.permissions.request(ALL_SITES);
}

export function useSiteAccess(): boolean {
  const [granted, setGranted] = useState(true);
  useEffect(() => {
    const check = (): void => void browser.permissions.contains(ALL_SITES).then(setGranted);
    const events = [browser.permissions.onAdded, browser.permissions.onRemoved];
    events.forEach((event) => event.addListener(check));
    check();
    return () => events.forEach((event) => event.removeListener(check));
  }, []);
  return granted;
}
