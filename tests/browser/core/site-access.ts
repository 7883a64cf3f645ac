import type WebExtension from 'webextension-polyfill';
import type { Driver } from '../../../scripts/driver/driver';
import { HOST_PERMISSIONS } from '../../../utils/extension/scripts';

declare const chrome: WebExtension.Browser;

/** Does what the user does in the browser's own settings. */
export async function setSiteAccess(driver: Driver, isAllowed: boolean): Promise<void> {
  if (driver.name === 'chrome') {
    const extensionId = await driver.inExtension(() => chrome.runtime.id);
    const change = JSON.stringify({ extensionId, hostAccess: isAllowed ? 'ON_ALL_SITES' : 'ON_CLICK' });
    const page = await driver.open('chrome://extensions/');
    await page.evaluate(`chrome.developerPrivate.updateExtensionConfiguration(${change})`);
    return page.close();
  }
  await driver.inBrowserWindow(`
    const { ExtensionPermissions } = ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs');
    const change = { permissions: [], origins: ${JSON.stringify(HOST_PERMISSIONS)} };
    await ExtensionPermissions.${isAllowed ? 'add' : 'remove'}(extension.id, change, extension);`);
}
