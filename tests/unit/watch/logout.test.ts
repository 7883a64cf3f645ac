import { expect, it } from 'vitest';
import { cookie, cookies, jwt, local, NOW, PAGE, random, severities } from '../support/build';
import { ISSUER, Tab } from '../support/tab';

const REFRESH = random('r');
const ID = jwt({ nonce: 'n' });
const RULE = 'token-survives-logout';

function leaveForProvider() {
  const tab = new Tab();
  tab.load(PAGE);
  tab.read(local({ refresh_token: REFRESH, id_token: ID }));
  tab.request(`${ISSUER}/logout?id_token_hint=${ID}&post_logout_redirect_uri=${PAGE}`);
  return tab;
}

it('notices an end-session request, and checks once the tab is back', () => {
  const tab = leaveForProvider();
  expect(tab.read(local({ refresh_token: REFRESH })).watch!.logout).toMatchObject({ state: 'pending' });
  tab.load(`${ISSUER}/logout`);
  tab.read(cookies(cookie('session', random('provider'))));
  tab.load(PAGE);
  const report = tab.read(local({ backup: { refresh_token: REFRESH }, id_token: ID }));
  expect(report.watch!.logout).toMatchObject({
    state: 'checked',
    noticedBy: 'end-session-request',
    revocationSeen: false,
  });
  expect(severities(report, RULE)).toEqual(['high', 'low']);
  expect(tab.summary().findings.find(({ rule }) => rule === RULE)!.location!.key).toBe('backup');
  expect(severities(tab.summary(), 'token-in-url')).toEqual([]);
});

it.each([undefined, { refresh_token: REFRESH, id_token: ID }])(
  'does not take a token response that DevTools hands over late for a new sign-in',
  (responseBody) => {
    const tab = leaveForProvider();
    const requestBody = 'grant_type=authorization_code&code=c';
    tab.load(PAGE);
    tab.repeat(`${ISSUER}/token`, requestBody, responseBody, NOW);
    expect(tab.read()).toMatchObject({ grade: null, watch: { logout: { state: 'checked', survivors: [] } } });
  },
);

it('finds a survivor that a refresh gave just before the sign-out, and no reading had seen', () => {
  const tab = new Tab();
  tab.load(PAGE);
  tab.read(local({ refresh_token: REFRESH }));
  tab.refresh(REFRESH);
  // The sign-in, as DevTools tells it after the refresh.
  tab.repeat(`${ISSUER}/token`, 'grant_type=authorization_code', undefined, NOW);
  tab.request(`${ISSUER}/logout?id_token_hint=${ID}&post_logout_redirect_uri=${PAGE}`);
  tab.load(PAGE);
  const guest = cookies(cookie('session', random('guest')));
  expect(severities(tab.read({ ...local({ refresh_token: random('next') }), ...guest }), RULE)).toEqual([
    'high',
  ]);
});

it('learns of rotation and of a survivor from a refresh that DevTools hands over late', () => {
  const tab = leaveForProvider();
  const next = { refresh_token: random('next') };
  tab.load(PAGE);
  tab.repeat(`${ISSUER}/token`, `grant_type=refresh_token&refresh_token=${REFRESH}`, next, NOW);
  expect(tab.read(local(next)).watch).toMatchObject({
    rotation: 'rotates',
    logout: { survivors: { length: 1 } },
  });
});

it('passes a clean sign-out, and still reports what was held before it', () => {
  const tab = leaveForProvider();
  tab.request(`${ISSUER}/token/revocation`);
  tab.load(PAGE);
  expect(tab.read()).toMatchObject({
    status: 'no-tokens',
    grade: null,
    watch: { logout: { survivors: [], revocationSeen: true } },
  });
  expect(severities(tab.summary(), RULE)).toEqual([]);
  expect(severities(tab.summary(), 'refresh-token-storage')).toEqual(['high']);
});

it('is incomplete when the tab never comes back', () => {
  const tab = leaveForProvider();
  tab.load(`${ISSUER}/logout`);
  tab.read(cookies(cookie('session', random('provider'))));
  tab.signedOut();
  expect(tab.summary()).toMatchObject({ url: PAGE, status: 'incomplete', tokens: { length: 2 } });
});

it.each([
  { url: `${PAGE}logout` },
  { url: `${PAGE}api/session`, method: 'DELETE' },
  { url: `${PAGE}wiki.php?do=logout` },
  { url: `${PAGE}graphql`, body: '{"query":"mutation Bye { logout }"}' },
])("does not take a guest's new cookie for a survivor of $url", ({ url, ...sent }) => {
  const tab = new Tab();
  tab.read(cookies(cookie('session', random('user'))));
  tab.fetch(url, sent);
  const guest = cookies(cookie('session', random('guest')));
  tab.read(guest);
  tab.signedOut();
  expect(tab.read(guest).watch!.logout).toMatchObject({ state: 'checked', noticedBy: 'user', survivors: [] });
});

it('finds a survivor of a sign-out that made no request', () => {
  const tab = new Tab();
  const stored = local({ refresh_token: REFRESH, access_token: jwt({ exp: NOW - 1 }) });
  tab.read(stored);
  tab.signedOut();
  expect(severities(tab.read(stored), RULE)).toEqual(['high', 'low']);
});

it('checks a second sign-out by itself', () => {
  const tab = leaveForProvider();
  tab.load(PAGE);
  tab.read();
  const second = local({ refresh_token: random('second') });
  expect(severities(tab.read(second), RULE)).toEqual([]);
  tab.signedOut();
  expect(severities(tab.read(second), RULE)).toEqual(['high']);
});

it('does not take a silent sign-in for a sign-out', () => {
  const tab = new Tab();
  tab.request(`${ISSUER}/auth?response_type=code&client_id=a&prompt=none&id_token_hint=${ID}`);
  expect(tab.read(local({ id_token: ID })).watch!.logout).toBeNull();
});

it('remembers a leaky sign-out after a clean one', () => {
  const tab = new Tab();
  tab.read(local({ refresh_token: REFRESH }));
  tab.signedOut();
  tab.read(local({ refresh_token: REFRESH }));
  tab.signIn();
  tab.read(local({ refresh_token: random('second') }));
  tab.signedOut();
  expect(tab.read().watch!.logout!.survivors).toEqual([]);
  expect(severities(tab.summary(), RULE)).toEqual(['high']);
});
