import { ACCOUNTS, isAccountId } from './accounts';
import type { Addresses } from './addresses';
import { Backend } from './bff';
import { json, NOT_FOUND, type Handler, type Reply } from './http';
import { OAuthClient } from './oauth';
import { PAGES, type PageName } from './pages';
import type { DemoProvider } from './provider';
import { appPage } from './views';

/** The server side of one demo page: its document, its API and, where it has one, its backend. */
export function createSite(page: PageName, addresses: Addresses, provider: DemoProvider): Handler {
  const registration = { client_id: page, client_secret: provider.clientSecret };
  const backend =
    PAGES[page].client === 'bff'
      ? new Backend(
          new OAuthClient(addresses.issuer, addresses.origin(page), registration, provider.backChannel),
        )
      : null;

  return async (url, request) => {
    const backendReply = backend?.handle(url, request);
    if (backendReply) return backendReply;
    if (url.pathname === '/' || url.pathname === '/callback') return appDocument(page, addresses);
    if (url.pathname !== '/api/me') return NOT_FOUND;

    const accessToken =
      backend?.tokensOf(request)?.access_token ??
      request.headers.authorization?.replace('Bearer ', '') ??
      url.searchParams.get('access_token');
    const subject = accessToken && (await provider.subjectOf(accessToken));
    return isAccountId(subject)
      ? json({ name: ACCOUNTS[subject].name })
      : json({ error: 'invalid_token' }, 401);
  };
}

function appDocument(page: PageName, addresses: Addresses): Reply {
  const { policy, embeds } = PAGES[page];
  const strict = [
    "default-src 'self'",
    embeds === 'script' ? `script-src 'self' ${addresses.widgets}` : "script-src 'self'",
    `connect-src 'self' ${addresses.issuer} ${addresses.widgets}`,
    `frame-src ${addresses.widgets}`,
    "object-src 'none'",
    "base-uri 'none'",
  ].join('; ');
  const header = { header: strict, weak: "default-src * 'unsafe-inline'", meta: null, none: null }[policy];
  return {
    headers: header ? { 'content-security-policy': header } : {},
    body: appPage(page, addresses, policy === 'meta' ? strict : null),
  };
}
