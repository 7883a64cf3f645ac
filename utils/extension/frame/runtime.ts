import type { Runtime } from 'webextension-polyfill';

declare const chrome: { runtime: Runtime.Static | undefined };

/**
 * Both browsers offer this much as `chrome`, and the polyfill would double the size of what runs in every frame.
 * Null once the extension has been reloaded or removed under the page.
 */
export function liveRuntime(): Runtime.Static | null {
  return chrome.runtime?.id ? chrome.runtime : null;
}
