import { expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { HOST_PERMISSIONS } from '../../../utils/extension/scripts';
import { connecting } from '../../support/sockets';
import { setSiteAccess } from './site-access';
import { inEachBrowser } from './stage';
import { sessionCookie } from '../../support/page-parts';
import { accessToken, opaqueToken } from '../../support/tokens';

declare const chrome: WebExtension.Browser;

inEachBrowser('WebSockets', (stage) => {
  test('a token in the URL of one costs the page its A', async () => {
    const [session, token] = [opaqueToken(), accessToken()];
    const page = await stage.open(stage.site.page('', sessionCookie(session)));
    await stage.expectBadge(page, 'A');
    await page.evaluate(connecting(new URL(page.url()).origin, `id=7&access_token=${token}`));
    const report = await stage.expectTokens(page, session, token);
    expect(report.findings).toContainEqual(expect.objectContaining({ rule: 'token-in-url' }));
    expect(report.grade).not.toBe('A');
  });

  test("one from another site's frame is not the page's", async () => {
    const [widget, own] = [stage.site.newOrigin(), accessToken()];
    const page = await stage.open(stage.site.page(`<iframe src="${widget}/"></iframe>`));
    const frame = await page.waitForFrame(`${widget}/`);
    await frame.evaluate(connecting(widget, `access_token=${accessToken()}`));
    await page.evaluate(connecting(widget, `access_token=${own}`));
    await stage.expectTokens(page, own);
  });

  test('access to them goes and returns with access to sites', async () => {
    const hasAccess = () =>
      stage.driver.inExtension((origins) => chrome.permissions.contains({ origins }), HOST_PERMISSIONS);
    for (const isAllowed of [false, true]) {
      await setSiteAccess(stage.driver, isAllowed);
      await expect.poll(hasAccess).toBe(isAllowed);
    }
  });
});
