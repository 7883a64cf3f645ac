import browser, { type Runtime } from 'webextension-polyfill';

/** An update of the extension or of the browser opens nothing. */
export function openWelcomePage({ reason }: Runtime.OnInstalledDetailsType): void {
  if (reason === 'install') void browser.tabs.create({ url: browser.runtime.getURL('/welcome.html') });
}
