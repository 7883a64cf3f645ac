import { describe, expect, test } from 'vitest';
import { headlineOf } from '../../../components/popup/headline';
import { summaryOf } from '../../../components/popup/summary';
import type { Snapshot } from '../../../utils/model/snapshot';
import { CAPTURED_AT as iat } from '../../support/snapshots';
import { accessToken, idToken, opaqueToken, PERSON } from '../../support/tokens';
import { guestReport, reportOn, safeCookie } from './reports';

const gaps: Snapshot['gaps'] = [
  { area: 'indexedDB', key: 'mail', cause: 'unreadable', reason: 'It is locked.' },
];
const NOT_IN_REACH = 'token that signs the user in was found within reach of this page’s scripts';

describe('the headline', () => {
  test.each<[Partial<Snapshot>, string]>([
    [
      { localStorage: { id_token: idToken({ iat }), refresh_token: opaqueToken() } },
      'Any script on this page can read the refresh token in localStorage.',
    ],
    [
      { localStorage: { id_token: idToken({ iat }), access_token: accessToken({ iat }) } },
      'Any script on this page can read the access token in localStorage.',
    ],
    [
      {
        localStorage: { access_token: accessToken({ iat }) },
        sessionStorage: { refresh_token: opaqueToken() },
      },
      'Any script on this page can read the refresh token in sessionStorage.',
    ],
    [
      { sessionStorage: { access_token: accessToken({ iat }) } },
      'Any script on this page can read the access token in sessionStorage.',
    ],
    [
      { localStorage: { access_token: accessToken({ iat }, { alg: 'none' }) } },
      'The access token is not signed, so anyone could forge one.',
    ],
    [safeCookie({ name: 'auth_token', secure: false }), 'The sign-in cookie can be sent without encryption.'],
    [{ localStorage: { password: 'Tr0mbone-Acme-77x' } }, 'A password is stored in localStorage.'],
  ])('names the worst finding %#', (parts, sentence) => {
    expect(headlineOf(reportOn(parts))).toBe(sentence);
  });

  test('says why an A is one', () => {
    const report = reportOn(safeCookie());
    expect(report.grade).toBe('A');
    expect(headlineOf(report)).toMatch(
      new RegExp(`^No ${NOT_IN_REACH}: .* token is in an HttpOnly cookie\\.$`),
    );
    const inWorker = {
      ...report.tokens[0]!,
      type: 'access' as const,
      locations: [],
      heldBy: 'worker' as const,
    };
    expect(headlineOf({ ...report, tokens: [inWorker] })).toContain(
      'the access token is held by a web worker',
    );
  });

  test('claims no more than an incomplete scan saw', () => {
    expect(headlineOf(reportOn({ ...safeCookie(), gaps }))).toMatch(
      /^In the part that could be read, no token/,
    );
  });

  test('does not call a page safe because its findings were accepted', () => {
    const accept = (rule: string) => ({ suppressions: [{ rule, reason: 'Known' }] });
    const stored = reportOn(
      { localStorage: { refresh_token: opaqueToken() } },
      accept('refresh-token-storage'),
    );
    expect(headlineOf(stored)).toContain('can read the refresh token');
    const insecure = reportOn(safeCookie({ name: 'auth_token', secure: false }), accept('cookie-not-secure'));
    expect(headlineOf(insecure)).toContain('without encryption, and that finding was accepted.');
  });

  test('is absent with no grade', () => {
    expect(headlineOf(reportOn({}))).toBeNull();
  });
});

describe('the summary', () => {
  test('has the verdict, the page, the sign-in, and each finding with its place and fix', () => {
    const report = reportOn({ localStorage: { refresh_token: opaqueToken() }, gaps });
    const summary = summaryOf(report);
    expect(summary.split('\n')[0]).toBe(headlineOf(report));
    for (const text of [
      '- Page: `https://app.example.com/`',
      `at most ${report.score}/100`,
      '- Sign-in: Sign-in not seen.',
      `- High: ${report.findings[0]!.title} (refresh-token-storage)\n  - Where: in localStorage \`refresh_token\``,
      report.findings[0]!.fix,
      'It is locked.',
    ])
      expect(summary).toContain(text);
  });

  test('holds no token and no personal value', () => {
    const [id, access] = [idToken({ iat }), accessToken({ iat })];
    const summary = summaryOf(
      reportOn({
        url: `https://app.example.com/?user=${PERSON.email}#access_token=${access}`,
        localStorage: { [`auth:${PERSON.email}`]: id },
      }),
    );
    expect(summary).toContain('token-in-url');
    const secrets = [...id.split('.'), ...access.split('.'), ...Object.values(PERSON)];
    expect(secrets.filter((secret) => summary.includes(secret))).toEqual([]);
  });

  test('keeps a key on its line and inside its code span', () => {
    const report = reportOn({ localStorage: { refresh_token: opaqueToken() } });
    report.findings[0]!.location!.key = 'a`\n# @team';
    expect(summaryOf(report)).toContain("`a'\\u000a# @team`");
  });

  test('says that a guest has no grade, and lists the cookies', () => {
    expect(summaryOf(guestReport('guest'))).toMatch(/Not signed in.*JSESSIONID lacks Secure, SameSite/s);
  });
});
