import { describe, expect, test } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { STORAGE_PAGES } from '../../../demo/pages';
import { signIn, signOut } from '../../../demo/sign-in';
import { deductions, Fixture, holdings } from './fixture';

const allIn = (place: string): string[] => ['access', 'id', 'refresh'].map((type) => `${type} in ${place}`);
const stored = (id: string, access: string, refresh: string): Record<string, string> => ({
  'id-token-storage': id,
  'access-token-storage': access,
  'refresh-token-storage': refresh,
  'pii-in-token': 'medium',
  'pii-beside-token': 'low',
});

/** Worked out from docs/scoring.md. */
const EXPECTED = {
  cookie: {
    grade: 'D',
    score: 50,
    tokens: allIn('readableCookie'),
    rules: { ...stored('medium', 'medium', 'high'), 'cookie-samesite': 'low' },
  },
  'indexed-db': {
    grade: 'D',
    score: 53,
    tokens: allIn('database'),
    rules: stored('medium', 'medium', 'high'),
  },
  'local-storage': {
    grade: 'D',
    score: 58,
    tokens: allIn('localStorage'),
    rules: stored('low', 'medium', 'high'),
  },
  'session-storage': {
    grade: 'B',
    score: 75,
    tokens: allIn('sessionStorage'),
    rules: stored('low', 'low', 'medium'),
  },
  memory: { grade: 'A', score: 100, tokens: ['access in memory'], rules: {} },
  bff: { grade: 'A', score: 100, tokens: ['session in httpOnlyCookie'], rules: {} },
};
const COLORS: Record<string, string> = { A: '#137333', B: '#557a0d', D: '#c2410c' };
const PATTERNS = Object.keys(STORAGE_PAGES) as (keyof typeof STORAGE_PAGES)[];

/** More records than an automatic scan reads. */
function createLargeDatabase(): Promise<IDBDatabase> {
  const opening = indexedDB.open('notes', 1);
  opening.onupgradeneeded = () => {
    const notes = opening.result.createObjectStore('notes');
    for (let id = 0; id < 15_000; id++) notes.put({ title: `Note ${id}` }, id);
  };
  return new Promise((resolve) => (opening.onsuccess = () => resolve(opening.result)));
}

function beginEndlessWrite(database: IDBDatabase): IDBTransaction {
  const transaction = database.transaction('notes', 'readwrite');
  const keepAlive = (): void => void (transaction.objectStore('notes').get(0).onsuccess = keepAlive);
  keepAlive();
  return transaction;
}

describe.each(BROWSER_NAMES)('signing in to the demo in %s', (name) => {
  const fixture = new Fixture(name);

  test.each(PATTERNS)('%s shows in the badge, the popup and the panel', async (pattern) => {
    const { grade, score, tokens, rules } = EXPECTED[pattern];
    const page = await fixture.signedIn(pattern);
    await expect
      .poll(() => fixture.driver.badge(page))
      .toEqual({ text: grade, color: COLORS[grade], tooltip: expect.stringContaining(`${score}/100`) });
    const report = await fixture.driver.report(page);
    expect({ status: report.status, tokens: holdings(report), rules: deductions(report) }).toEqual({
      status: 'complete',
      tokens,
      rules,
    });

    const popup = await fixture.driver.openPopup(page);
    await popup.waitFor(`[data-grade=${grade}]`);
    expect(await popup.attributes('data-score')).toEqual([String(score)]);
    expect(await popup.attributes('data-token-count')).toEqual([String(tokens.length)]);
    const topRules = await popup.attributes('data-rule');
    expect(topRules).toHaveLength(Math.min(3, Object.keys(rules).length));
    if (topRules.length > 0) expect(topRules).toContain('refresh-token-storage');
    await popup.close();

    const panel = await fixture.panel(page);
    await panel.waitFor(`[data-score="${score}"]`);
    expect(new Set(await panel.attributes('data-grade'))).toEqual(new Set([grade]));
    expect(new Set(await panel.attributes('data-rule', ':not([data-severity=info])'))).toEqual(
      new Set(Object.keys(rules)),
    );
    await panel.click('[data-tab=tokens]');
    await panel.waitFor('[data-token]');
    const rows = await panel.evaluate(() =>
      [...document.querySelectorAll<HTMLElement>('[data-token]')].map(
        ({ dataset }) => `${dataset.type} in ${dataset.place}`,
      ),
    );
    expect(rows.sort()).toEqual(tokens);
  });

  test('the scores rise from the worst pattern to the best', async () => {
    const scores: number[] = [];
    for (const pattern of PATTERNS)
      scores.push((await fixture.driver.report(await fixture.signedIn(pattern))).score!);
    expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    // Only memory and the backend tie.
    expect(new Set(scores).size).toBe(PATTERNS.length - 1);
  });

  test.each(['local-storage', 'indexed-db', 'cookie', 'memory', 'bff'] as const)(
    'the badge follows sign-in and sign-out on %s',
    async (pattern) => {
      const page = await fixture.open(fixture.demo.url(pattern));
      expect(await fixture.driver.report(page)).toMatchObject({ status: 'no-tokens', grade: null });
      await fixture.expectBadge(page, '');
      await signIn(page);
      await fixture.expectBadge(page, EXPECTED[pattern].grade);
      await signOut(page);
      await expect
        .poll(() => fixture.driver.badge(page))
        .toMatchObject({ text: '', tooltip: expect.stringContaining('no tokens seen') });
    },
  );

  test('the badge follows navigation, and each tab keeps its own', async () => {
    const other = await fixture.signedIn('session-storage');
    const page = await fixture.signedIn('local-storage');
    await fixture.expectBadge(page, 'D');
    await page.goto(fixture.demo.url('bff'));
    await fixture.reportWhen(
      page,
      'the next page',
      ({ url, status }) => url.includes('bff') && status === 'no-tokens',
    );
    await fixture.expectBadge(page, '');
    await page.evaluate('history.back()');
    await fixture.expectBadge(page, 'D');
    await fixture.expectBadge(other, 'B');
  });

  test('the badge and an open panel follow a change of storage with no request and no reload', async () => {
    const page = await fixture.signedIn('local-storage');
    const panel = await fixture.panel(page);
    await panel.waitFor('[data-grade=D]');
    await page.evaluate(() => {
      Object.assign(sessionStorage, localStorage);
      localStorage.clear();
    });
    await fixture.expectBadge(page, 'B');
    await panel.waitFor('[data-grade=B]');
  });

  test("a third party's frame is listed apart, and costs the page nothing", async () => {
    const page = await fixture.signedIn('third-party-frame');
    const { widgets } = fixture.demo.addresses;
    const report = await fixture.reportWhen(
      page,
      "the frame's token",
      (r) => r.thirdPartyFrames[0]?.tokens.length,
    );
    expect(report).toMatchObject({ status: 'complete', score: 100, thirdPartyFrames: [{ origin: widgets }] });
    expect(holdings(report)).toEqual(['session in httpOnlyCookie']);
    expect(holdings(report.thirdPartyFrames[0]!)).toEqual(['access in localStorage']);
    await fixture.expectBadge(page, 'A');
    const panel = await fixture.panel(page, 'tokens');
    await panel.waitFor(`[data-third-party="${widgets}"]`);
  });

  test.each([
    ['upgrade', [{ name: 'notes', version: 2 }]],
    ['delete', []],
  ])("a page's own %s goes through during a scan", async (act, databasesAfter) => {
    const page = await fixture.signedIn('local-storage');
    const database = await page.evaluateHandle(createLargeDatabase);
    const panel = await fixture.panel(page);
    await panel.waitFor('[data-action=complete-scan]');
    // The page's write keeps the scan waiting in the database, however fast the computer is.
    const write = await page.evaluateHandle(beginEndlessWrite, database);
    await panel.click('[data-action=complete-scan]');
    await panel.waitFor('[data-progress]');

    const outcome = await page.evaluate(
      (write, act) =>
        new Promise<string>((resolve) => {
          write.abort();
          write.db.close();
          write.onabort = () => {
            const request = act === 'delete' ? indexedDB.deleteDatabase('notes') : indexedDB.open('notes', 2);
            const settle = ({ type }: Event): void => resolve(type);
            Object.assign(request, { onblocked: settle, onerror: settle, onsuccess: settle });
          };
        }),
      write,
      act,
    );
    expect(outcome).toBe('success');
    await expect.poll(() => panel.attributes('data-progress')).toEqual([]);
    expect(await page.evaluate(() => indexedDB.databases())).toEqual(databasesAfter);
    await fixture.expectBadge(page, 'D');
  });
});
