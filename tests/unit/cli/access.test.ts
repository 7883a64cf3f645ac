import { describe, expect, it } from 'vitest';
import { parseAccess, secretsOf } from '../../../cli/access/access';
import { explainLoadError, explainStatus } from '../../../cli/access/explain';
import { createRequestPolicy, type Header } from '../../../cli/access/request-policy';
import { CredentialScope } from '../../../cli/access/scope';

const APP = 'https://staging.example.com/';
const PROVIDER = 'https://id.example.org';
const authorize = (redirect: string, at = PROVIDER) =>
  `${at}/authorize?client_id=shop&redirect_uri=${redirect}`;
const access = parseAccess(
  { header: ['X-Bypass: let-me-through'], proxy: 'relay:p%40ss-phrase@proxy.example.net:3128' },
  { TOKENSCOPE_BASIC_AUTH: 'tester:with:colons' },
);

describe('what the tester gives', () => {
  it('is read, and known in each of its forms', () => {
    expect(access).toEqual({
      headers: { 'x-bypass': 'let-me-through' },
      basicAuth: { username: 'tester', password: 'with:colons' },
      proxy: {
        scheme: 'http',
        host: 'proxy.example.net',
        port: 3128,
        credentials: { username: 'relay', password: 'p@ss-phrase' },
      },
    });
    expect(secretsOf(access)).toEqual(
      expect.arrayContaining(['let-me-through', 'with:colons', btoa('tester:with:colons'), 'p@ss-phrase']),
    );
  });

  it.each([
    [{ header: ['hunter2'] }, {}, "must look like 'Name: value'"],
    [{ header: ['A: b', 'X-Key: hunter2\nB: c'] }, {}, '--header number 2'],
    [{ header: ['X-Key:'] }, {}, 'has no value'],
    [{ header: ['Host: hunter2'] }, {}, 'cannot set Host'],
    [{ proxy: 'ftp://a:hunter2@proxy' }, {}, '--proxy takes'],
    [{ proxy: 'socks5://a:hunter2@proxy' }, {}, 'SOCKS'],
    [{}, { TOKENSCOPE_BASIC_AUTH: 'hunter2' }, 'user:password'],
  ])('is refused without being quoted: %j %j', (flags, env, cause) => {
    expect(() => parseAccess(flags, env)).toThrow(cause);
    expect(() => parseAccess(flags, env)).not.toThrow('hunter2');
  });
});

describe('a header and Basic credentials', () => {
  function send(urls: string[], { signsIn = true, headers = [] as Header[], isNavigation = true } = {}) {
    const policy = createRequestPolicy(access, new CredentialScope([APP], signsIn), false);
    const sent = urls.map((url) => policy.headersFor({ url, isNavigation, headers })).at(-1);
    const basic = policy.credentialsFor({ id: '1', url: urls.at(-1)!, isProxy: false });
    return [Object.fromEntries(sent ?? headers)['x-bypass'], basic?.username].filter(Boolean);
  }

  it.each([
    ['the site', [APP]],
    ['another host of the site', ['https://api.example.com/']],
    ["the site's provider", [authorize(APP), `${PROVIDER}/form`]],
  ])('go to %s', (_, urls) => {
    expect(send(urls)).toEqual(['let-me-through', 'tester']);
  });

  it.each([
    ['another site', [PROVIDER], {}],
    ['a look-alike host', ['https://staging.example.com.example.net/'], {}],
    ['the site over plain HTTP', ['http://staging.example.com/'], {}],
    ["another app's provider", [authorize('https://example.net/')], {}],
    ['a provider over plain HTTP', [authorize(APP, 'http://id.example.org')], {}],
    ['a provider when the run does not sign in', [authorize(APP)], { signsIn: false }],
    ['an image with the address of a provider', [authorize(APP)], { isNavigation: false }],
    [
      'a redirect that carries the header',
      [PROVIDER],
      { headers: [['X-Bypass', 'let-me-through']] as Header[] },
    ],
  ])('do not go to %s', (_, urls, options) => {
    expect(send(urls, options)).toEqual([]);
  });

  it('are offered once to each challenge', () => {
    const policy = createRequestPolicy(access, new CredentialScope([APP], false), false);
    const answer = (isProxy: boolean) => policy.credentialsFor({ id: '1', url: APP, isProxy })?.username;
    expect([answer(true), answer(false), answer(false)]).toEqual(['relay', 'tester', undefined]);
  });

  it("leave the app's own Authorization in place", () => {
    const own = parseAccess({ header: ['Authorization: Bearer of-the-tester'] }, {});
    const policy = createRequestPolicy(own, new CredentialScope([APP], false), false);
    const headers: Header[] = [['authorization', 'Bearer of-the-app']];
    expect(policy.headersFor({ url: APP, isNavigation: false, headers })).toEqual(headers);
  });
});

it.each([
  [true, 'on the site', APP, [], false],
  [true, 'where the site redirected for its sign-in', `${PROVIDER}/form`, [`${PROVIDER}/sso/start`], false],
  [true, "where the site's sign-in control led", `${PROVIDER}/form`, [], true],
  [false, 'where the site merely redirected', `${PROVIDER}/form`, [`${PROVIDER}/form`], false],
  [false, 'over plain HTTP', 'http://id.example.org/login', ['http://id.example.org/login'], true],
])('the password may be typed: %s, %s', (expected, _, url, route, wasPressed) => {
  expect(new CredentialScope([APP], true).allowsPassword(url, route, wasPressed)).toBe(expected);
});

it.each([
  ['net::ERR_CERT_AUTHORITY_INVALID at https://a/', '--insecure'],
  ['Protocol error: MOZILLA_PKIX_ERROR_SELF_SIGNED_CERT', '--insecure'],
  ['net::ERR_PROXY_CONNECTION_FAILED at https://a/', 'Check --proxy'],
  ['net::ERR_NAME_NOT_RESOLVED at https://a/NO_PROXY', 'host name was not found'],
  ['net::ERR_INVALID_AUTH_CREDENTIALS', 'it refused the user and password'],
])('%s is explained with "%s"', (cause, help) => {
  expect(explainLoadError(cause, access, true)).toContain(help);
});

it('does not blame Basic auth for a 401 that asks for none', () => {
  expect(explainStatus({ status: 401, challenge: 'Bearer', isInScope: true }, access)).toMatch(
    /--header, or a sign-in with --login.*--allow-status 401/,
  );
});
