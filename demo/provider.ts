import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, jwtVerify } from 'jose';
import type { ClientMetadata, Configuration, KoaContextWithOIDC, Provider } from 'oidc-provider';
import { ACCOUNTS, isAccountId } from './accounts';
import { API_SCOPE, SCOPE, type Addresses } from './addresses';
import type { Handler, Reply } from './http';
import { PAGES, type PageName, type Pattern } from './pages';
import { accountChooser, providerError, signOutPrompt } from './views';

export interface DemoProvider {
  handle: Handler;
  /** The secret of the confidential clients. */
  clientSecret: string;
  /** Whose access token this is, if it is a valid one. */
  subjectOf(accessToken: string): Promise<string | undefined>;
}

const ALGORITHM = 'ES256';
const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;

/** A real OpenID provider with a client for each demo page, whose id is the page's name. */
export async function createProvider(addresses: Addresses): Promise<DemoProvider> {
  const { privateKey, publicKey } = await generateKeyPair(ALGORITHM, { extractable: true });
  const clientSecret = randomBytes(32).toString('base64url');
  const provider = await newProvider(addresses.issuer, {
    ...behaviour(addresses),
    clients: (Object.keys(PAGES) as PageName[]).map((page) => client(page, addresses, clientSecret)),
    jwks: { keys: [await exportJWK(privateKey)] },
    cookies: { keys: [randomBytes(32)] },
  });
  provider.use(omitRefreshTokens);
  const serveProtocol = provider.callback();

  return {
    clientSecret,
    async handle(url, request, response) {
      if (url.pathname.startsWith('/interaction/')) return chooseAccount(provider, request, response);
      await serveProtocol(request, response);
      return null;
    },
    async subjectOf(accessToken) {
      if (!accessToken.includes('.')) return (await provider.AccessToken.find(accessToken))?.accountId;
      const verified = await jwtVerify(accessToken, publicKey, { typ: 'at+jwt' }).catch(() => null);
      return verified?.payload.sub;
    },
  };
}

/** Leaves out oidc-provider's two warnings about production use, which a newcomer would take for ours. */
async function newProvider(issuer: string, configuration: Configuration): Promise<Provider> {
  const { warn } = console;
  console.warn = (...parts) => {
    if (!/oidc-provider.*(Unsupported runtime|in-memory adapter)/.test(String(parts[0]))) warn(...parts);
  };
  try {
    const { Provider } = await import('oidc-provider');
    return new Provider(issuer, configuration);
  } finally {
    console.warn = warn;
  }
}

function patternOf({ oidc }: KoaContextWithOIDC): Pattern {
  return PAGES[oidc.client?.clientId as PageName];
}

function client(page: PageName, addresses: Addresses, secret: string): ClientMetadata {
  return {
    client_id: page,
    grant_types: ['authorization_code', 'refresh_token'],
    redirect_uris: [`${addresses.origin(page)}/callback`],
    post_logout_redirect_uris: [`${addresses.origin(page)}/`],
    id_token_signed_response_alg: ALGORITHM,
    ...(PAGES[page].client === 'bff'
      ? { token_endpoint_auth_method: 'client_secret_post', client_secret: secret }
      : { token_endpoint_auth_method: 'none' }),
  };
}

function behaviour(addresses: Addresses): Configuration {
  return {
    claims: { openid: ['sub'], profile: ['name'], email: ['email'] },
    findAccount: (_context, sub) =>
      isAccountId(sub) ? { accountId: sub, claims: () => ({ sub, ...ACCOUNTS[sub] }) } : undefined,
    clientBasedCORS: (_context, origin, { clientId }) => origin === addresses.origin(clientId as PageName),
    rotateRefreshToken: (context) => patternOf(context).refresh === 'rotated',
    renderError(context, { error, error_description }) {
      context.body = providerError(error_description ?? error);
    },
    ttl: {
      AccessToken: 15 * MINUTE,
      IdToken: 15 * MINUTE,
      Interaction: 60 * MINUTE,
      RefreshToken: DAY,
      Grant: DAY,
      Session: DAY,
    },
    features: {
      devInteractions: { enabled: false },
      revocation: {
        enabled: true,
        allowedPolicy: (_context, { clientId }, token) => token.clientId === clientId,
      },
      rpInitiatedLogout: {
        logoutSource(context, form) {
          context.body = signOutPrompt(form);
        },
      },
      // An access token for an API is a JWT. The hand-written client names no API, so its tokens are opaque.
      resourceIndicators: {
        defaultResource: (context, { clientId }) =>
          patternOf(context).client === 'fetch' ? undefined : `${addresses.origin(clientId as PageName)}/api`,
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({
          scope: API_SCOPE,
          accessTokenFormat: 'jwt',
          jwt: { sign: { alg: ALGORITHM } },
        }),
      },
    },
  };
}

/** Without rotation oidc-provider repeats the refresh token, where many providers leave it out. */
const omitRefreshTokens: Parameters<Provider['use']>[0] = async (koaContext, next) => {
  await next();
  const context = koaContext as KoaContextWithOIDC;
  const refreshed = context.status === 200 && context.oidc?.params?.grant_type === 'refresh_token';
  if (refreshed && patternOf(context).refresh === 'omitted') {
    context.body = { ...(context.body as object), refresh_token: undefined };
  }
};

/** Picking a person both signs them in and gives their consent. */
async function chooseAccount(
  provider: Provider,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<Reply | null> {
  const { params } = await provider.interactionDetails(request, response);
  const accountId = new URLSearchParams(await text(request)).get('account');
  if (!isAccountId(accountId)) return { body: accountChooser() };

  const grant = new provider.Grant({ accountId, clientId: String(params.client_id) });
  grant.addOIDCScope(SCOPE);
  if (params.resource) grant.addResourceScope(String(params.resource), API_SCOPE);
  const consent = { grantId: await grant.save() };
  await provider.interactionFinished(request, response, { login: { accountId }, consent });
  return null;
}
