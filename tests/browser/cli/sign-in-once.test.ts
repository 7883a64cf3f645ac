import { text } from 'node:stream/consumers';
import { afterAll, beforeEach, expect, it } from 'vitest';
import { json, listenOnLoopback, NOT_FOUND } from '../../../demo/http';
import { rulesOf, scratchFolder } from '../../support/cli';
import { opaqueToken } from '../../support/tokens';
import { IS_FULL_RUN } from '../../support/full-run';
import { outcomes, runAudit } from './run-audit';
import { ACCOUNT } from './sign-in-site';

const { write } = scratchFolder();
const state = { signIns: 0, refreshToken: '', wasReused: false };
beforeEach(() => void Object.assign(state, { signIns: 0, wasReused: false }));

/** A single-page app that lands on /home. Under `session` it spends its refresh token on each load. */
const app = (port: string): string => `<main></main><script type="module">
  const main = document.querySelector('main'), isInMemory = location.host.startsWith('memory');
  let tokens;
  async function getTokens(fields) {
    tokens = await (await fetch('/token', { method: 'POST', body: new URLSearchParams(fields) })).json();
    if (!isInMemory) sessionStorage.refresh_token = tokens.refresh_token;
  }
  function show() {
    if (location.pathname === '/admin') history.replaceState(null, '', '/welcome');
    if (!tokens || location.pathname === '/welcome')
      return (main.innerHTML = '<form><input name="username"><input name="password" type="password"><button>Sign in</button></form>');
    main.innerHTML = location.pathname + '<button>Sign out</button>';
    main.lastChild.onclick = () => (sessionStorage.clear(), (tokens = null), show());
    fetch('/api', { headers: { authorization: 'Bearer ' + tokens.access_token } });
    if (location.pathname === '/leaky') new Image().src = 'http://stranger.localhost:${port}/api?t=' + tokens.access_token;
  }
  onpopstate = show;
  onsubmit = async (event) => {
    event.preventDefault();
    await getTokens(new FormData(event.target));
    history.pushState(null, '', '/home');
    show();
  };
  if (sessionStorage.refresh_token) await getTokens({ grant_type: 'refresh_token', refresh_token: sessionStorage.refresh_token });
  show();
</script>`;

const site = await listenOnLoopback(async ({ pathname, port }, request) => {
  if (pathname === '/gone') return NOT_FOUND;
  if (pathname === '/api' || pathname === '/favicon.ico') return json({});
  if (pathname !== '/token') return { body: app(port) };
  const fields = new URLSearchParams(await text(request));
  if (fields.has('password')) state.signIns++;
  else state.wasReused ||= fields.get('refresh_token') !== state.refreshToken;
  state.refreshToken = opaqueToken();
  return json({ access_token: opaqueToken(), token_type: 'Bearer', refresh_token: state.refreshToken });
});
afterAll(() => site.close());
const on = (host: string, paths: string[]): string[] =>
  paths.map((path) => `http://${host}.localhost:${site.port}${path}`);

it.each([
  ['chrome', 'session'],
  [IS_FULL_RUN ? 'firefox' : 'chrome', 'memory'],
] as const)('in %s, reports on each URL of an app whose tokens are in %s', async (browser, host) => {
  const urls = on(host, ['/orders', '/leaky', '/admin', '/profile']);
  const run = await runAudit(browser, [...urls, '--login', '--logout', '--verbose'], ACCOUNT);
  expect(outcomes(run), run.stderr).toEqual([
    'complete',
    'complete',
    expect.stringContaining('bounced to the sign-in'),
    'complete',
  ]);
  expect(run.pages.map(({ url }) => url)).toEqual(urls);
  expect(run.pages.map((page) => rulesOf(page).includes('token-sent-cross-site'))).toEqual([
    false,
    true,
    false,
    false,
  ]);
  expect(run.pages[3]).toMatchObject({
    signIn: 'seen',
    watch: { logout: { state: 'checked', survivors: [] } },
  });
  expect([run.status, state]).toMatchObject([2, { signIns: 1, wasReused: false }]);
});

it('runs a script once with --sign-in-once, and signs out although the last page is gone', async () => {
  const urls = on('session', ['/orders', '/gone']);
  const script = write(
    'sign-in.mjs',
    `export default async (page, { url }) => {
      if (url !== '${urls[0]}') throw new Error('another URL');
      await page.locator('[name=password]').fill('Fictional horse&9');
      await page.locator('button').click();
      await page.waitForSelector('form', { hidden: true });
    };
    export const signOut = (page) => page.locator('button').click();`,
  );
  const run = await runAudit('chrome', [...urls, '--script', script, '--sign-in-once']);
  expect(run.pages, run.stderr).toMatchObject([
    { url: urls[0], signIn: 'seen', watch: { logout: { state: 'checked' } } },
    { error: expect.stringContaining('--allow-status 404') },
  ]);
  expect(state.signIns).toBe(1);
});
