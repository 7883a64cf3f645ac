import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { HOST_PERMISSIONS } from '../../utils/extension/scripts';

const ALL_SITES = { origins: HOST_PERMISSIONS };

/** Call it straight from a click. Firefox's panel has no permissions API, so the other pages ask. */
export function requestSiteAccess(): Promise<boolean> {
  return browser.permissions.request(ALL_SITES);
}

function useSiteAccess(): boolean {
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

export function SiteAccessNotice(): JSX.Element | null {
  if (useSiteAccess()) return null;
  return (
    <div class="notice banner">
      <p>Tokenscope has no access to some sites, so their pages get no grade.</p>
      <button type="button" class="primary" data-action="grant" onClick={() => void requestSiteAccess()}>
        Grant access
      </button>
    </div>
  );
}
