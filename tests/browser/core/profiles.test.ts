import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { until } from '../../../demo/until';
import { launchWithExtension } from '../../../scripts/driver/driver';
import { Site } from './site';
import { Stage } from './stage';
import { sessionCookie, storing } from '../../support/page-parts';
import { accessToken, opaqueToken } from '../../support/tokens';
import { testLaunchOptions } from '../../support/launch-options';

declare const chrome: WebExtension.Browser;

async function allowInPrivateWindows(stage: Stage): Promise<void> {
  const { name, driver } = stage;
  if (name === 'chrome') {
    const extensionId = await driver.inExtension(() => chrome.runtime.id);
    const change = JSON.stringify({ extensionId, incognitoAccess: true });
    // Chrome reloads the extension for this, and outside developer mode it leaves an unpacked one disabled.
    await stage.inChromePage(
      'extensions',
      `chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true })`,
    );
    await stage.inChromePage('extensions', `chrome.developerPrivate.updateExtensionConfiguration(${change})`);
  } else {
    await driver.inBrowserWindow(`
      const { ExtensionPermissions } = ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs');
      await ExtensionPermissions.add(extension.id, { permissions: ['internal:privateBrowsingAllowed'], origins: [] });`);
  }
  await driver.install();
}

describe.each(BROWSER_NAMES)('installing, private windows and containers in %s', (name) => {
  const stage = new Stage(name);
  beforeAll(async () => {
    stage.site = await Site.start();
    stage.driver = await launchWithExtension(name, { ...testLaunchOptions(name), install: false });
  });
  afterAll(async () => {
    await stage.driver?.close();
    await stage.site.close();
  });

  /** A site that gives its first visitor a safe cookie, and the second a readable one. */
  async function visitTwice(openApart: (url: string) => Promise<number>): Promise<void> {
    const [first, second] = [opaqueToken(), accessToken()];
    const replies = [sessionCookie(first), { 'set-cookie': `access_token=${second}` }];
    const url = stage.site.serve(`${stage.site.newOrigin()}/`, () => ({
      headers: replies.shift(),
      body: 'Hello',
    }));
    const page = await stage.open(url);
    await stage.expectBadge(page, 'A');
    const tabId = await openApart(url);
    const title = () => stage.driver.inExtension((tabId) => chrome.action.getTitle({ tabId }), tabId);
    await expect.poll(title).toMatch(/grade B .* 1 token,/);
    await page.reload();
    await stage.expectTokens(page, first);
    await stage.driver.inExtension((tabId) => chrome.tabs.remove(tabId), tabId);
  }

  test('a tab that was open before the install is graded without a reload', async () => {
    const page = await stage.open(stage.site.page(storing(accessToken())));
    await page.evaluate('window.isSameDocument = true');
    await stage.driver.install();
    await stage.expectBadge(page, 'B');
    expect(await page.evaluate('window.isSameDocument')).toBe(true);
  });

  // Firefox still runs an extension's scripts during a synchronous request.
  if (name === 'chrome') {
    test('a tab that takes no script after the install asks for a reload, until it does', async () => {
      const page = await stage.open(stage.site.page(storing(accessToken())));
      let answer: (() => void) | undefined;
      const url = stage.site.serve(
        `${page.url()}wait`,
        () => new Promise((resolve) => (answer = () => resolve({ body: '' }))),
      );
      const waiting = page.evaluate((url) => {
        const request = new XMLHttpRequest();
        request.open('GET', url, false);
        request.send();
      }, url);
      const release = await until('the request', () => answer);
      await stage.driver.install();
      await stage.expectView(page, { state: 'needs-reload', report: null });
      release();
      await waiting;
      await stage.expectBadge(page, 'B');
    });
  }

  if (name === 'firefox') {
    test('a container has its own cookies', () =>
      visitTwice(async (url) => {
        const id = await stage.driver.inBrowserWindow(`
          const tab = gBrowser.addTrustedTab('${url}', { userContextId: 1 });
          return extension.tabManager.getWrapper(tab).id;`);
        return id as number;
      }));
  }

  test('a private window has its own cookies', async () => {
    await allowInPrivateWindows(stage);
    await until('access to private windows', () =>
      stage.driver.inExtension(() => chrome.extension.isAllowedIncognitoAccess()),
    );
    await visitTwice((url) =>
      stage.driver.inExtension(
        async (url) => (await chrome.windows.create({ url, incognito: true })).tabs![0]!.id!,
        url,
      ),
    );
  });
});
