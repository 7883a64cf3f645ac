// A real oidc-provider that permits the flows which the demo's provider refuses, and an app for each flow.
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { exportJWK, generateKeyPair } from 'jose';
import type { ClientMetadata, Grant, Provider, ResponseType } from 'oidc-provider';
import { PASSWORD } from '../../../demo/accounts';
import { json, listenOnLoopback, script, type Handler } from '../../../demo/http';
import { newProvider } from '../../../demo/new-provider';
import { signOutPrompt } from '../../../demo/views';
import { opaqueToken } from '../../support/tokens';

export interface Flow {
  responseType: ResponseType;
  pkce: boolean;
  state: boolean;
  rotates: boolean;
  passwordGrant?: true;
  pushedBy?: 'page' | 'backend';
  /** Where the page sends a client secret. */
  secret?: 'body' | 'header';
  dpop?: true;
  /** On signing out. */
  revokes?: true;
  endsSession?: true;
  /** After signing out, the app asks for new tokens with `prompt=none`. */
  triesSilently?: true;
}

export interface AppSettings {
  flow: Flow;
  clientId: string;
  clientSecret: string;
  issuer: string;
}

export interface FlowServer {
  url(flow: Flow): string;
  close(): Promise<void>;
}

const ACCOUNT_ID = 'u-1001';
const FIELDS = '<input name="username"><input name="password" type="password">';
const RESPONSE_TYPES: ResponseType[] = ['code', 'code id_token', 'id_token token'];

const appPage = ({ passwordGrant }: Flow): string => `<!doctype html><title>Notes</title>
  ${passwordGrant ? `<form>${FIELDS}</form>` : ''}
  <button id="sign-in" hidden>Sign in</button>
  <button id="refresh" hidden>Refresh</button>
  <button id="sign-out" hidden>Sign out</button>
  <script type="module" src="/app.js"></script>`;

/** Each flow has a site of its own, whose host name is its client id. */
export async function serveFlows(flows: Flow[]): Promise<FlowServer> {
  const entryPoints = [fileURLToPath(new URL('flow-app.ts', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  const server = await listenOnLoopback((url, ...exchange) =>
    (url.origin === issuer ? serveProvider : serveApp)(url, ...exchange),
  );
  const issuer = `http://127.0.0.1:${server.port}`;
  const idOf = (flow: Flow): string => `app-${flows.indexOf(flow)}.localhost`;
  const originOf = (flow: Flow): string => `http://${idOf(flow)}:${server.port}`;
  const flowOf = (id?: string): Flow => flows.find((flow) => idOf(flow) === id)!;
  const clientSecret = opaqueToken();
  const clients = flows.map((flow) => registration(flow, idOf(flow), originOf(flow), clientSecret));
  const provider = await createProvider(issuer, clients, flowOf);
  const serveProtocol = provider.callback();

  const serveProvider: Handler = async ({ pathname }, request, response) => {
    if (!pathname.startsWith('/interaction/')) return serveProtocol(request, response).then(() => null);
    if (new URLSearchParams(await text(request)).get('password') !== PASSWORD) {
      return { body: `<form method="post">${FIELDS}<button id="submit">Sign in</button></form>` };
    }
    await provider.interactionFinished(request, response, { login: { accountId: ACCOUNT_ID } });
    return null;
  };

  const serveApp: Handler = async ({ hostname, pathname }, request) => {
    const flow = flowOf(hostname);
    if (pathname === '/app.js') return script(outputFiles[0]!.text);
    if (pathname === '/api') return json({});
    if (pathname === '/settings') {
      return json({ flow, clientId: hostname, clientSecret: flow.secret ? clientSecret : '', issuer });
    }
    if (pathname !== '/push') return { body: appPage(flow) };
    const body = new URLSearchParams(JSON.parse(await text(request)));
    const pushed = await fetch(`${issuer}/request`, { method: 'POST', body });
    return { type: 'text/plain', body: (await pushed.json()).request_uri };
  };

  return { url: (flow) => `${originOf(flow)}/`, close: server.close };
}

function registration({ secret }: Flow, id: string, origin: string, clientSecret: string): ClientMetadata {
  const methods = { body: 'client_secret_post', header: 'client_secret_basic' } as const;
  return {
    client_id: id,
    grant_types: ['authorization_code', 'implicit', 'password', 'refresh_token'],
    response_types: RESPONSE_TYPES,
    redirect_uris: [`${origin}/callback`],
    post_logout_redirect_uris: [`${origin}/bye`],
    id_token_signed_response_alg: 'ES256',
    token_endpoint_auth_method: secret ? methods[secret] : 'none',
    ...(secret && { client_secret: clientSecret }),
  };
}

async function createProvider(
  issuer: string,
  clients: ClientMetadata[],
  flowOf: (id?: string) => Flow,
): Promise<Provider> {
  const { privateKey } = await generateKeyPair('ES256', { extractable: true });
  const lifetimes = ['AccessToken', 'IdToken', 'RefreshToken', 'Interaction', 'Grant', 'Session'];
  const provider = await newProvider(issuer, {
    clients,
    jwks: { keys: [await exportJWK(privateKey)] },
    cookies: { keys: [opaqueToken()] },
    responseTypes: RESPONSE_TYPES,
    pkce: { required: () => false },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub }) }),
    // No consent is asked, as with a provider's own apps.
    loadExistingGrant: ({ oidc }) => saveGrant(oidc.provider, oidc.client!.clientId),
    clientBasedCORS: () => true,
    issueRefreshToken: () => true,
    rotateRefreshToken: ({ oidc }) => flowOf(oidc.client?.clientId).rotates,
    ttl: Object.fromEntries(lifetimes.map((name) => [name, 900])),
    features: {
      devInteractions: { enabled: false },
      dPoP: { enabled: true },
      pushedAuthorizationRequests: { enabled: true },
      revocation: { enabled: true, allowedPolicy: () => true },
      rpInitiatedLogout: { logoutSource: (context, form) => void (context.body = signOutPrompt(form)) },
    },
  });
  allowImplicitOverHttp(provider);
  addPasswordGrant(provider);
  return provider;
}

async function saveGrant(provider: Provider, clientId: string): Promise<Grant> {
  const grant = new provider.Grant({ accountId: ACCOUNT_ID, clientId });
  grant.addOIDCScope('openid');
  await grant.save();
  return grant;
}

function allowImplicitOverHttp(provider: Provider): void {
  const { prototype } = (provider.Client as any).Schema;
  const { invalidate } = prototype;
  prototype.invalidate = function (message: string, code: string) {
    if (code !== 'implicit-force-https') invalidate.call(this, message, code);
  };
}

/** oidc-provider leaves this grant out, and has a hook for adding one. */
function addPasswordGrant(provider: Provider): void {
  provider.registerGrantType(
    'password',
    async (context) => {
      const { client, params } = context.oidc;
      if (params?.password !== PASSWORD) context.throw(400, 'invalid_grant');
      const { jti: grantId } = await saveGrant(provider, client!.clientId);
      const token = new provider.AccessToken({
        accountId: ACCOUNT_ID,
        client: client!,
        grantId,
        gty: 'password',
        scope: 'openid',
      });
      context.body = { access_token: await token.save(), token_type: 'Bearer', expires_in: token.expiration };
    },
    ['username', 'password'],
  );
}
