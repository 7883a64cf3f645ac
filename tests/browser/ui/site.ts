import { createHash, randomBytes } from 'node:crypto';
import { listenOnLoopback, type LoopbackServer } from '../../../demo/http';

export const PERSON = { name: 'Robin Example', email: 'robin@example.com', phone_number: '+1 202 555 0143' };

export type Entries = Record<string, string>;

export const fingerprintOf = (token: string): string => createHash('sha256').update(token).digest('hex');

function jwt(header: object, claims: object, lifetime: number): string {
  const iat = Math.floor(Date.now() / 1000);
  const parts = [
    { alg: 'ES256', ...header },
    { iss: 'https://login.example', sub: 'u-1001', iat, exp: iat + lifetime, ...claims },
  ].map((part) => Buffer.from(JSON.stringify(part)));
  return [...parts, randomBytes(64)].map((part) => part.toString('base64url')).join('.');
}

export const accessToken = (claims: object = {}, lifetime = 1800): string =>
  jwt(
    { typ: 'at+jwt' },
    { aud: 'https://api.example', client_id: 'notes', scope: 'notes:read', ...claims },
    lifetime,
  );

export const idToken = (claims: object = {}): string =>
  jwt(
    { typ: 'JWT' },
    { aud: 'notes', nonce: 'n-71c2', auth_time: 1_700_000_000, ...PERSON, ...claims },
    3000,
  );

/** What a typical app stores after a sign-in, with a look-alike beside it. */
export function signedIn(): { entries: Entries; tokens: Record<'id' | 'access' | 'refresh', string> } {
  const tokens = { id: idToken(), access: accessToken(), refresh: randomBytes(32).toString('base64url') };
  const entries = {
    id_token: tokens.id,
    access_token: tokens.access,
    refresh_token: tokens.refresh,
    csrf_token: randomBytes(20).toString('hex'),
  };
  return { entries, tokens };
}

/** Every fourth is an ID token. Each access token lives a minute longer than the one before. */
export function manyTokens(count: number): Entries {
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => {
      const tenant = `tenant-${String(index).padStart(4, '0')}`;
      return index % 4 === 3
        ? [`${tenant}.id_token`, idToken()]
        : [`${tenant}.access_token`, accessToken({}, 1800 + index * 60)];
    }),
  );
}

export interface Sites extends Pick<LoopbackServer, 'close'> {
  /** The address of a new site, whose page stores these entries in localStorage and then runs the script. */
  add(entries: Entries, script?: string): string;
}

/** Each site has an origin of its own, so it starts with no storage, no history and no settings. */
export async function serveSites(): Promise<Sites> {
  const scripts = new Map<string, string>();
  const server = await listenOnLoopback(({ hostname, pathname }) =>
    pathname === '/app.js'
      ? { type: 'text/javascript', body: scripts.get(hostname) }
      : {
          headers: { 'content-security-policy': "script-src 'self'; object-src 'none'; base-uri 'none'" },
          body: '<!doctype html><title>Notes</title><script src="/app.js"></script>',
        },
  );
  return {
    close: server.close,
    add(entries, script = '') {
      const hostname = `app-${scripts.size}.localhost`;
      scripts.set(hostname, `Object.assign(localStorage, ${JSON.stringify(entries)});${script}`);
      return `http://${hostname}:${server.port}/`;
    },
  };
}
