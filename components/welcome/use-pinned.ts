import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';

/** `action.onUserSettingsChanged` came only with Chrome 130. */
const POLL_MS = 500;

/** Whether the button is on the toolbar. Null until the browser has said. */
export function usePinned(): boolean | null {
  const [isPinned, setPinned] = useState<boolean | null>(null);
  useEffect(() => {
    const check = (): void =>
      void browser.action.getUserSettings().then(({ isOnToolbar = false }) => setPinned(isOnToolbar));
    const timer = setInterval(check, POLL_MS);
    check();
    return () => clearInterval(timer);
  }, []);
  return isPinned;
}
