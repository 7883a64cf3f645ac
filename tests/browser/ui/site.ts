import { randomBytes } from 'node:crypto';
import { listenOnLoopback, type LoopbackServer } from '../../../demo/http';
import { accessToken, idToken, nowInSeconds, opaqueToken } from '../../support/tokens';

export type Entries = Record<string, string>;

/** What a typical app stores after a sign-in, with a look-alike beside it. */
export function signedIn(): { entries: Entries; tokens: Record<'id' | 'access' | 'refresh', string> } {
  const tokens = { id: idToken(), access: accessToken(), refresh: opaqueToken() };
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
        : [`${tenant}.access_token`, accessToken({ exp: nowInSeconds() + 1800 + index * 60 })];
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
