import { expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { DEFAULT_SETTINGS } from '../../../utils/model/settings';
import { fillDatabase, holdStore, putRecord } from './databases';
import { setSiteAccess } from './site-access';
import { inEachBrowser } from './stage';
import { sessionCookie, storing } from '../../support/page-parts';
import { accessToken, opaqueToken } from '../../support/tokens';
import { testIn } from '../../support/full-run';

declare const chrome: WebExtension.Browser;

inEachBrowser('plain states', (stage) => {
  test('the badge follows a token in and out, with its colour and tooltip', async () => {
    const page = await stage.open();
    const badge = () => stage.driver.badge(page);
    await expect
      .poll(badge)
      .toMatchObject({ text: '', tooltip: expect.stringMatching(/^Tokenscope: no tokens seen\n/) });
    await page.evaluate((token) => localStorage.setItem('access_token', token), accessToken());
    await expect.poll(badge).toMatchObject({ text: 'B', color: '#557a0d' });
    expect((await badge()).tooltip).toMatch(
      /^Tokenscope: grade B \(\d+\/100\)\. 1 token, \d findings?\nSign-in not seen/,
    );
    await page.evaluate(() => localStorage.clear());
    await expect
      .poll(badge)
      .toMatchObject({ text: '', tooltip: expect.stringMatching(/^Tokenscope: no tokens seen\n/) });
  });

  testIn('chrome', stage.name)('a token that expires is judged again, with nothing written', async () => {
    const page = await stage.open();
    const token = accessToken({ exp: Math.floor(Date.now() / 1000) + 4 });
    await page.evaluate((token) => localStorage.setItem('access_token', token), token);
    const rules = async () => (await stage.driver.report(page)).findings.map(({ rule }) => rule);
    await expect.poll(rules).toContain('expired-token-kept');
  });

  test('a page that extensions cannot read has no grade, not even the last one', async () => {
    const page = await stage.open(stage.site.page(storing(accessToken())));
    await stage.expectBadge(page, 'B');
    await page.goto(stage.name === 'chrome' ? 'chrome://version/' : 'about:blank');
    await stage.expectView(page, { state: 'restricted', origin: null, report: null });
    await stage.expectBadge(page, '');
  });

  test('a paused site is not read, and is read again on resuming', async () => {
    const token = accessToken();
    const sent = opaqueToken();
    const page = await stage.open(stage.site.page(storing(token)));
    await stage.expectBadge(page, 'B');
    await stage.storeSettings({ sites: { [new URL(page.url()).origin]: { paused: true } } });
    await stage.expectView(page, { state: 'paused', report: null });
    await stage.expectBadge(page, '');
    await page.evaluate(`fetch('/api', { headers: { authorization: 'Bearer ${sent}' } }).then(() => {})`);
    await stage.storeSettings({});
    await stage.expectTokens(page, token);
  });

  test('a paused site gets no script until it is resumed', async () => {
    const url = stage.site.page(storing(accessToken()));
    await stage.storeSettings({ sites: { [new URL(url).origin]: { paused: true } } });
    const page = await stage.open(url);
    await stage.expectView(page, { state: 'paused' });
    expect(await stage.hasCollector(page)).toBe(false);
    await stage.storeSettings({});
    await stage.expectBadge(page, 'B');
    expect(await stage.hasCollector(page)).toBe(true);
  });

  test('on request, each document waits to be asked for', async () => {
    await stage.storeSettings({ scanMode: 'on-request' });
    const page = await stage.open(stage.site.page(storing(accessToken())));
    await stage.expectView(page, { state: 'awaiting-request', report: null });
    await (await stage.connect(page)).send({ type: 'scan' });
    await stage.expectBadge(page, 'B');
    await page.reload();
    await stage.expectView(page, { state: 'awaiting-request', report: null });
    await stage.expectBadge(page, '');
  });

  testIn('chrome', stage.name)(
    'damaged settings give the defaults and a notice, and stay stored until discarded',
    async () => {
      const damaged = { version: 2, scanMode: 'on-request' };
      const stored = () => stage.driver.inExtension(() => chrome.storage.local.get(null));
      await stage.driver.inExtension((settings) => chrome.storage.local.set({ settings }), damaged);
      const page = await stage.open(stage.site.page(storing(accessToken())));
      await stage.expectBadge(page, 'B');
      const view = await stage.connect(page);
      await view.send({ type: 'save-settings', settings: DEFAULT_SETTINGS });
      await expect
        .poll(() => view.updates())
        .toContainEqual({ type: 'refused', reason: expect.stringContaining('damaged') });
      expect((await view.updates()).find(({ type }) => type === 'settings')).toMatchObject({
        view: { settings: DEFAULT_SETTINGS, damaged: { reason: expect.stringContaining('version') } },
      });
      expect(await stored()).toEqual({ settings: damaged });
      await view.send({ type: 'discard-damaged-settings' });
      await expect.poll(stored).toEqual({});
    },
  );

  testIn('firefox', stage.name)(
    'past the budget the scan is incomplete, and a complete one can be cancelled or finished',
    async () => {
      const token = accessToken();
      const page = await stage.open();
      await fillDatabase(page, 'notes', 16_000);
      await putRecord(page, 'notes', 15_000, `{ note: '${token}' }`);
      await page.reload();
      const incomplete = {
        status: 'incomplete',
        tokens: [],
        gaps: [{ cause: 'budget', key: 'notes/items' }],
      };
      await stage.expectView(page, { report: incomplete });
      await stage.expectBadge(page, '?');

      const view = await stage.connect(page);
      const release = await holdStore(page, 'notes');
      await view.send({ type: 'complete-scan' });
      await stage.expectView(page, { progress: { records: expect.any(Number) } });
      await view.send({ type: 'cancel-scan' });
      await release();
      await stage.expectView(page, { progress: null, report: incomplete });

      await view.send({ type: 'complete-scan' });
      await stage.expectTokens(page, token);
      await stage.expectView(page, { progress: null, report: { status: 'complete', gaps: [] } });
      // A later automatic scan keeps what the complete one found.
      const next = accessToken();
      await page.evaluate((token) => sessionStorage.setItem('access_token', token), next);
      await view.send({ type: 'scan' });
      await stage.expectTokens(page, token, next);
    },
  );

  test('an HttpOnly cookie earns no A while the page is about to store its tokens', async () => {
    const page = await stage.open();
    const view = await stage.connect(page);
    const token = accessToken();
    const script = `<script>fetch('/api', { headers: { authorization: 'Bearer ${token}' } })
      .then(() => setTimeout(() => localStorage.setItem('access_token', '${token}'), 200))</script>`;
    await page.goto(stage.site.page(script, sessionCookie(opaqueToken())));
    await stage.expectBadge(page, 'B');
    expect((await view.views()).map(({ report }) => report?.grade)).not.toContain('A');
  });

  testIn('firefox', stage.name)(
    'a withheld host permission is named, and granting it needs no reload',
    async () => {
      await setSiteAccess(stage.driver, false);
      const page = await stage.open(stage.site.page(storing(accessToken())));
      try {
        await stage.expectView(page, { state: 'no-permission', origin: new URL(page.url()).origin });
        const popup = await stage.driver.openPopup(page);
        await popup.waitFor('[data-action=grant]');
        await popup.close();
      } finally {
        await setSiteAccess(stage.driver, true);
      }
      await stage.expectBadge(page, 'B');
    },
  );
});
