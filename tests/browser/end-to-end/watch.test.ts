import type { Page } from 'puppeteer-core';
import { describe, expect, test } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import type { PageName } from '../../../demo/pages';
import { callApi, perform, refresh, signIn, signOut } from '../../../demo/sign-in';
import type { View } from '../../../scripts/driver/view';
import type { PageReport } from '../../../utils/model/report';
import { DEFAULT_SETTINGS } from '../../../utils/model/settings';
import { deductions, findingsOf, Fixture, holdings } from './fixture';

const WATCHED_RULES = [
  'refresh-token-not-rotated',
  'token-survives-logout',
  'token-sent-cross-site',
  'id-token-as-bearer',
  'third-party-token-read',
  'weak-csp',
];

/** The watched rules that fired, with their worst severity. Comparing all of it shows that the others did not. */
function fired(report: PageReport): Record<string, string> {
  return Object.fromEntries(
    WATCHED_RULES.flatMap((rule) => findingsOf(report, rule).slice(0, 1)).map(({ rule, severity }) => [
      rule,
      severity,
    ]),
  );
}

const typesOf = ({ watch }: PageReport, fingerprints: string[]): (string | undefined)[] =>
  fingerprints
    .map((wanted) => watch?.timeline.find(({ fingerprint }) => fingerprint === wanted)?.type)
    .sort();

const eventsOf = ({ watch }: PageReport, kind: string): { detail?: string }[] =>
  (watch?.timeline ?? []).flatMap(({ events }) => events.filter((event) => event.kind === kind));

describe.each(BROWSER_NAMES)('watching a sign-in in %s', (name) => {
  const fixture = new Fixture(name);

  /** With the panel open from the start, the extension also reads the provider's answers. */
  async function signInUnderPanel(pattern: PageName): Promise<{ page: Page; panel: View }> {
    const page = await fixture.open(fixture.demo.url(pattern));
    const panel = await fixture.panel(page, 'timeline');
    await signIn(page);
    await fixture.reportWhen(page, 'the refresh token', ({ tokens }) =>
      tokens.some(({ type }) => type === 'refresh'),
    );
    return { page, panel };
  }

  const logoutChecked = (page: Page): Promise<PageReport> =>
    fixture.reportWhen(
      page,
      'the logout check',
      ({ url, watch }) => url === page.url() && watch?.logout?.state === 'checked',
    );

  describe.each([
    {
      client: 'the SDK',
      good: 'local-storage',
      reusing: 'no-rotation',
      leaky: 'leaky-logout',
      spied: 'third-party-script',
    },
    {
      client: 'plain fetch',
      good: 'fetch',
      reusing: 'fetch-no-rotation',
      leaky: 'fetch-leaky-logout',
      spied: 'fetch-third-party',
    },
  ] as const)('with $client', ({ good, reusing, leaky, spied }) => {
    const isOpaque = good === 'fetch';

    test('a careful client trips no watched rule, and the timeline tells its story', async () => {
      const { page, panel } = await signInUnderPanel(good);
      const before = await fixture.driver.report(page);
      expect(holdings(before)).toEqual(
        expect.arrayContaining(['access in localStorage', 'refresh in localStorage']),
      );
      expect(before.watch?.rotation).toBe('not-observed');
      expect(deductions(before)['refresh-token-storage']).toBe('high');
      const first = (type: string): string => before.tokens.find((token) => token.type === type)!.fingerprint;

      await refresh(page);
      await callApi(page);
      await panel.waitFor('[data-rotation=rotates]');
      await expect
        .poll(async () => deductions(await fixture.driver.report(page))['refresh-token-storage'])
        .toBe('medium');
      expect(fired(await fixture.driver.report(page))).toEqual({});

      await signOut(page);
      const after = await logoutChecked(page);
      expect(after.watch?.logout).toMatchObject({
        noticedBy: 'end-session-request',
        revocationSeen: true,
        survivors: [],
      });
      expect(fired(after)).toEqual({});
      await panel.waitFor('[data-logout=checked] [data-revocation=true]');
      const story = (type: string): Promise<string[]> =>
        panel.attributes('data-event', `[data-track="${first(type)}"] `);
      expect(await story('refresh')).toEqual(expect.arrayContaining(['received', 'stored', 'rotated']));
      expect(await story('access')).toEqual(
        expect.arrayContaining(['received', 'stored', 'sent', 'removed']),
      );
      expect(await panel.attributes('data-event')).not.toContain('survived-logout');
    });

    test('a refresh token that stays in use is critical, but a failed refresh proves nothing', async () => {
      const { page, panel } = await signInUnderPanel(reusing);
      await perform(page, 'fail-refresh');
      // Requests are seen in order, so the report that knows of this one knows of the failed refresh.
      await perform(page, 'send-id-token');
      const failed = await fixture.reportWhen(
        page,
        'the later request',
        (report) => fired(report)['id-token-as-bearer'],
      );
      expect(failed.watch?.rotation).toBe('not-observed');
      expect(fired(failed)).toEqual({ 'id-token-as-bearer': 'low' });

      await refresh(page);
      await panel.waitFor('[data-rotation=reused]');
      await fixture.expectBadge(page, 'F');
      await panel.click('[data-tab=findings]');
      await panel.waitFor('[data-rule=refresh-token-not-rotated][data-severity=critical]');
    });

    test('tokens that survive the trip to the provider and back are named', async () => {
      const { page, panel } = await signInUnderPanel(leaky);
      await signOut(page);
      const report = await logoutChecked(page);
      const { survivors, revocationSeen } = report.watch!.logout!;
      expect(typesOf(report, survivors)).toEqual(isOpaque ? ['access', 'refresh'] : ['refresh']);
      expect(revocationSeen).toBe(false);
      expect(fired(report)).toEqual({ 'token-survives-logout': 'high' });
      await expect.poll(() => panel.attributes('data-survivor')).toEqual(survivors);
      await panel.waitFor(`[data-track="${survivors[0]}"] [data-event=survived-logout]`);
      await panel.waitFor('[data-revocation=false]');
    });

    test('a token that goes to another site or into a URL is noticed with the panel closed', async () => {
      const page = await fixture.signedIn(good);
      await perform(page, 'send-cross-site');
      const report = await fixture.reportWhen(
        page,
        'the request',
        (report) => fired(report)['token-sent-cross-site'],
      );
      // Nothing says whom an opaque token is meant for.
      expect(fired(report)).toEqual({ 'token-sent-cross-site': isOpaque ? 'info' : 'medium' });
      expect(eventsOf(report, 'sent').map(({ detail }) => detail)).toContain('widgets.localhost');
      expect(deductions(report)).not.toHaveProperty('token-in-url');
      await perform(page, 'send-in-url');
      await expect
        .poll(async () => deductions(await fixture.driver.report(page))['token-in-url'])
        .toBe('high');
    });

    test("another site's script is named once attribution is on, and the page's own is not blamed", async () => {
      const page = await fixture.signedIn(spied);
      const panel = await fixture.panel(page, 'timeline');
      const policy = isOpaque ? { 'weak-csp': 'low' } : {};
      const before = await fixture.driver.report(page);
      expect([before.watch?.reads, fired(before)]).toEqual([[], policy]);

      await panel.click('input[name=attribution]');
      await expect
        .poll(() => fixture.driver.inExtension('chrome.scripting.getRegisteredContentScripts()'))
        .not.toEqual([]);
      await panel.click('[data-action=reload-tab]');
      const scripts = {
        own: `${fixture.demo.url(spied)}app.js`,
        other: `${fixture.demo.addresses.widgets}/analytics.js`,
      };
      const report = await fixture.reportWhen(page, 'the reads of both scripts', ({ watch }) =>
        Object.values(scripts).every((wanted) => watch?.reads.some(({ script }) => script === wanted)),
      );
      await panel.waitFor(`[data-read="${scripts.other}"]`);
      expect(fired(report)).toEqual({ ...policy, 'third-party-token-read': 'high' });
      const blamed = report.watch!.reads.filter(({ thirdParty }) => thirdParty).map(({ script }) => script);
      expect(new Set(blamed)).toEqual(new Set([scripts.other]));
      expect(await callApi(page)).toContain('Robin Example');
      await fixture.driver.saveSettings(DEFAULT_SETTINGS);
    });
  });

  test.each([
    ['csp-meta', {}],
    ['csp-weak', { 'weak-csp': 'low' }],
    ['csp-none', { 'weak-csp': 'low' }],
  ] as const)('the policy of %s', async (pattern, expected) => {
    expect(fired(await fixture.driver.report(await fixture.signedIn(pattern)))).toEqual(expected);
  });

  test('the guided check finds what a sign-out with no request leaves, and passes once that is gone', async () => {
    const page = await fixture.signedIn('indexed-db');
    const panel = await fixture.panel(page, 'timeline');
    await panel.waitFor('[data-logout=none]');
    await panel.click('[data-action=signed-out]');
    const leaky = await logoutChecked(page);
    expect(leaky.watch?.logout).toMatchObject({ noticedBy: 'user', revocationSeen: false });
    expect(typesOf(leaky, leaky.watch!.logout!.survivors)).toEqual(['access', 'id', 'refresh']);
    expect(findingsOf(leaky, 'token-survives-logout').map(({ severity }) => severity)).toEqual([
      'high',
      'high',
      'low',
    ]);
    await expect.poll(() => panel.attributes('data-survivor')).toHaveLength(3);

    await page.evaluate(
      () => new Promise((done) => (indexedDB.deleteDatabase('auth').onsuccess = () => done(null))),
    );
    await panel.click('[data-action=signed-out]');
    await expect.poll(() => panel.attributes('data-survivor')).toEqual([]);
    await panel.waitFor('[data-logout=checked]');
    expect(fired(await fixture.driver.report(page))).toEqual({});
  });

  test('with the panel closed, storage shows whether a refresh token rotates', async () => {
    for (const [pattern, rotation] of [
      ['local-storage', 'rotates'],
      ['no-rotation', 'reused'],
    ] as const) {
      const page = await fixture.signedIn(pattern);
      await refresh(page);
      const report = await fixture.reportWhen(page, rotation, ({ watch }) => watch?.rotation === rotation);
      expect(fired(report)).toEqual(rotation === 'reused' ? { 'refresh-token-not-rotated': 'critical' } : {});
    }
  });

  test('a second account proves nothing about rotation', async () => {
    const { page } = await signInUnderPanel('no-rotation');
    const earlier = (await fixture.driver.report(page)).tokens.map(({ fingerprint }) => fingerprint);
    await fixture.driver.browser.deleteCookie(...(await fixture.driver.browser.cookies()));
    await signIn(page, 'u-1002');
    const report = await fixture.reportWhen(
      page,
      "the second account's tokens",
      ({ tokens }) => tokens.length === 3 && !tokens.some(({ fingerprint }) => earlier.includes(fingerprint)),
    );
    expect([report.watch?.rotation, fired(report)]).toEqual(['not-observed', {}]);
  });

  test('tokens in memory earn an A, which a reload takes away with them', async () => {
    const { page } = await signInUnderPanel('memory');
    await fixture.expectBadge(page, 'A');
    expect(holdings(await fixture.driver.report(page))).toEqual([
      'access in memory',
      'id in memory',
      'refresh in memory',
    ]);
    await page.reload();
    await fixture.reportWhen(page, 'an empty page', ({ status }) => status === 'no-tokens');
    await fixture.expectBadge(page, '');
  });

  test('the history outlives the background, and belongs to one tab', async () => {
    const page = await fixture.signedIn('leaky-logout');
    await perform(page, 'send-cross-site');
    await fixture.reportWhen(page, 'the request', (report) => fired(report)['token-sent-cross-site']);
    await expect
      .poll(() => fixture.driver.inExtension('chrome.storage.session.get(null).then(JSON.stringify)'))
      .toContain('widgets.localhost');
    await fixture.driver.stopBackground();
    await signOut(page);
    const report = await logoutChecked(page);
    expect(fired(report)).toMatchObject({ 'token-survives-logout': 'high' });
    expect(eventsOf(report, 'sent').map(({ detail }) => detail)).toContain('widgets.localhost');

    const fresh = await fixture.driver.report(await fixture.open(fixture.demo.url('leaky-logout')));
    expect([holdings(fresh), fresh.watch?.logout, fired(fresh)]).toEqual([
      ['refresh in localStorage'],
      null,
      {},
    ]);
  });
});
