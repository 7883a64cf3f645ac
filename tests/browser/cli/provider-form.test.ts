// oidc-provider with its own sign-in, consent and sign-out pages, none of which was written for Tokenscope.
import { afterAll, expect, it, vi } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { listenOnLoopback } from '../../../demo/http';
import { newProvider } from '../../../demo/new-provider';
import { rulesOf } from '../../support/cli';
import { opaqueToken } from '../../support/tokens';
import { usually } from '../../support/full-run';
import { runAudit } from './run-audit';
import { ACCOUNT } from './sign-in-site';

// It warns of each default that is left in place.
for (const level of ['warn', 'info'] as const) vi.spyOn(console, level).mockImplementation(() => {});

const CLIENT = { client_id: 'shop', client_secret: opaqueToken() };

const server = await listenOnLoopback(async ({ hostname, pathname, searchParams }, request, response) => {
  if (hostname === 'id.localhost') {
    // Its pages ask another site for a font.
    response.setHeader('content-security-policy', "default-src 'unsafe-inline'");
    return provider
      .callback()(request, response)
      .then(() => null);
  }
  const redirect = (location: string, cookie?: string) => ({
    status: 303,
    headers: { location, ...(cookie && { 'set-cookie': `${cookie}; Path=/; HttpOnly; SameSite=Lax` }) },
  });
  const ask = (path: string, query: object): string =>
    `${provider.issuer}${path}?${new URLSearchParams({ client_id: CLIENT.client_id, ...query })}`;
  if (pathname === '/start')
    return redirect(
      ask('/auth', {
        response_type: 'code',
        scope: 'openid',
        redirect_uri: `${app}/back`,
        state: opaqueToken(),
      }),
    );
  if (pathname === '/back' && searchParams.has('code')) return redirect('/', `sid=${opaqueToken()}`);
  if (pathname === '/leave')
    return redirect(ask('/session/end', { post_logout_redirect_uri: `${app}/` }), 'sid=; Max-Age=0');
  return { body: request.headers.cookie ? '<a href="/leave">Sign out</a>' : '<a href="/start">Sign in</a>' };
});
afterAll(() => server.close());

const app = `http://shop.localhost:${server.port}`;
const provider = await newProvider(`http://id.localhost:${server.port}`, {
  clients: [{ ...CLIENT, redirect_uris: [`${app}/back`], post_logout_redirect_uris: [`${app}/`] }],
});

it.each(usually(['chrome'], BROWSER_NAMES))(
  "signs in and out through oidc-provider's own pages in %s",
  async (browser) => {
    const seen: string[] = [];
    provider.on('authorization.success', () => seen.push('sign-in'));
    provider.on('end_session.success', ({ oidc }) => seen.push(`sign-out: ${String(oidc.params?.logout)}`));
    const run = await runAudit(browser, [app, '--login', '--logout', '--verbose'], ACCOUNT);
    expect(run.pages, run.stderr).toMatchObject([
      {
        signIn: 'seen',
        tokens: [{ type: 'session' }],
        watch: { logout: { state: 'checked', survivors: [] } },
      },
    ]);
    expect(rulesOf(run.pages[0]!)).not.toContain('token-survives-logout');
    expect(seen).toEqual(['sign-in', 'sign-out: yes']);
  },
);
