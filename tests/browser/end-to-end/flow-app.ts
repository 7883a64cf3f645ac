// Runs in the page: an OAuth client that takes whichever good or bad steps its flow names.
import { base64url, exportJWK, generateKeyPair, SignJWT } from 'jose';
import type { AppSettings } from './flow-provider';

const { flow, clientId, clientSecret, issuer } = (await (await fetch('/settings')).json()) as AppSettings;
const dpopKeys = flow.dpop ? await generateKeyPair('ES256') : null;
const redirectUri = `${location.origin}/callback`;

const randomText = (): string => base64url.encode(crypto.getRandomValues(new Uint8Array(32)));
const heldTokens = (): Record<string, string> => JSON.parse(sessionStorage.tokens ?? '{}');

async function post(path: string, fields: Record<string, string>): Promise<any> {
  const url = issuer + path;
  const headers = new Headers();
  const body = new URLSearchParams({ client_id: clientId, ...fields });
  if (flow.secret === 'body') body.set('client_secret', clientSecret);
  if (flow.secret === 'header') headers.set('authorization', `Basic ${btoa(`${clientId}:${clientSecret}`)}`);
  if (dpopKeys && path === '/token') {
    const proof = new SignJWT({ htm: 'POST', htu: url, jti: randomText() })
      .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk: await exportJWK(dpopKeys.publicKey) })
      .setIssuedAt();
    headers.set('dpop', await proof.sign(dpopKeys.privateKey));
  }
  const response = await fetch(url, { method: 'POST', headers, body });
  const text = await response.text();
  if (!response.ok) throw new Error(`${path}: ${text}`);
  return text && JSON.parse(text);
}

async function keep({ access_token, refresh_token, token_type }: Record<string, string>): Promise<string> {
  if (token_type !== (flow.dpop ? 'DPoP' : 'Bearer')) throw new Error(`The token type is ${token_type}.`);
  sessionStorage.tokens = JSON.stringify({ access_token, refresh_token });
  await fetch('/api', { headers: { authorization: `${token_type} ${access_token}` } });
  return 'signed-in';
}

async function authorize(more: Record<string, string> = {}): Promise<string> {
  const verifier = (sessionStorage.verifier = randomText());
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(verifier));
  const parameters = {
    client_id: clientId,
    response_type: flow.responseType,
    redirect_uri: redirectUri,
    scope: 'openid',
    ...(flow.state && { state: randomText() }),
    ...(flow.responseType.includes('id_token') && { nonce: randomText() }),
    ...(flow.pkce && {
      code_challenge: base64url.encode(new Uint8Array(digest)),
      code_challenge_method: 'S256',
    }),
    ...more,
  };
  const query = flow.pushedBy ? { client_id: clientId, request_uri: await push(parameters) } : parameters;
  location.assign(`${issuer}/auth?${new URLSearchParams(query)}`);
  return 'busy';
}

async function push(parameters: Record<string, string>): Promise<string> {
  if (flow.pushedBy === 'page') return (await post('/request', parameters)).request_uri;
  return (await fetch('/push', { method: 'POST', body: JSON.stringify(parameters) })).text();
}

async function finishSignIn(): Promise<string> {
  const answer = Object.fromEntries(new URLSearchParams((location.hash || location.search).slice(1)));
  const { verifier } = sessionStorage;
  sessionStorage.removeItem('verifier');
  history.replaceState(null, '', '/');
  if (answer.error === 'login_required') return 'signed-out';
  if (!answer.code) return keep(answer);
  const fields = { grant_type: 'authorization_code', code: answer.code, redirect_uri: redirectUri };
  return keep(await post('/token', { ...fields, ...(flow.pkce && { code_verifier: verifier }) }));
}

const ACTIONS: Record<string, () => Promise<string>> = {
  async 'sign-in'() {
    if (!flow.passwordGrant) return authorize();
    const typed = Object.fromEntries(new FormData(document.querySelector('form')!));
    return keep(await post('/token', { grant_type: 'password', ...typed }));
  },
  refresh: async () =>
    keep(await post('/token', { grant_type: 'refresh_token', refresh_token: heldTokens().refresh_token! })),
  async 'sign-out'() {
    if (flow.revokes) await post('/token/revocation', { token: heldTokens().refresh_token! });
    sessionStorage.clear();
    const query = new URLSearchParams({
      client_id: clientId,
      post_logout_redirect_uri: `${location.origin}/bye`,
    });
    location.assign(flow.endsSession ? `${issuer}/session/end?${query}` : '/bye');
    return 'busy';
  },
};

async function start(): Promise<string> {
  if (location.pathname === '/callback') return finishSignIn();
  return location.pathname === '/bye' && flow.triesSilently ? authorize({ prompt: 'none' }) : 'signed-out';
}

async function run(task: () => Promise<string>): Promise<void> {
  document.body.dataset.state = 'busy';
  const state = await task().catch(String);
  document.body.dataset.state = state;
  if (state === 'busy') return;
  document.querySelector('form')?.toggleAttribute('hidden', state === 'signed-in');
  for (const button of document.querySelectorAll('button')) {
    button.hidden = (button.id === 'sign-in') === (state === 'signed-in');
  }
}

for (const [id, action] of Object.entries(ACTIONS)) document.getElementById(id)!.onclick = () => run(action);
await run(start);
