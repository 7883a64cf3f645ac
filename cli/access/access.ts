// What the tester gives to get through to a site: headers, Basic credentials and a proxy. No error here quotes a value.
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { unescape } from 'node:querystring';
import { parseUrl } from '../../utils/model/site';

/** A shorter value, such as `1` or `staging`, is no secret, and hiding it would garble the report. */
const SHORTEST_SECRET = 8;
const PROXY_PORTS: Record<string, number> = { http: 80, https: 443, socks4: 1080, socks5: 1080 };

export interface UserAndPassword {
  username: string;
  password: string;
}

export interface ProxyServer {
  scheme: string;
  host: string;
  port: number;
  credentials?: UserAndPassword;
}

export interface Access {
  /** Names are in lower case. */
  headers: Record<string, string>;
  basicAuth?: UserAndPassword;
  proxy?: ProxyServer;
}

export function parseAccess(flags: { header?: string[]; proxy?: string }, env: NodeJS.ProcessEnv): Access {
  const headers = new Map<string, string>();
  for (const [name, value] of (flags.header ?? []).map(parseHeader)) {
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? value : `${earlier}${name === 'cookie' ? ';' : ','} ${value}`);
  }
  return {
    headers: Object.fromEntries(headers),
    basicAuth: env.TOKENSCOPE_BASIC_AUTH ? parseBasicAuth(env.TOKENSCOPE_BASIC_AUTH) : undefined,
    proxy: flags.proxy === undefined ? undefined : parseProxy(flags.proxy),
  };
}

/** Each form in which the tester's values could turn up in a page or an error. */
export function secretsOf({ headers, basicAuth, proxy }: Access): string[] {
  const inHeaders = Object.values(headers).flatMap((value) => [
    value,
    value.replace(/^(?:basic|bearer|token) +/i, ''),
  ]);
  const inCookies = headers.cookie?.split(';').map((cookie) => cookie.replace(/^[^=]*=/, '')) ?? [];
  const inLogins = [basicAuth, proxy?.credentials].flatMap((login) => {
    if (!login) return [];
    const pair = `${login.username}:${login.password}`;
    return [Buffer.from(pair).toString('base64'), pair, login.password];
  });
  return [...new Set([...inHeaders, ...inCookies, ...inLogins])].filter(
    ({ length }) => length >= SHORTEST_SECRET,
  );
}

function parseHeader(text: string, index: number): [string, string] {
  const [, name = '', value = ''] = /^\s*([^:]*?)\s*:\s*(.*?)\s*$/s.exec(text) ?? [];
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new Error(`--header number ${index + 1} must look like 'Name: value', on one line`);
  }
  if (value === '') throw new Error(`--header number ${index + 1} has no value. Is its variable set?`);
  if (/^(?:host|content-length|connection|upgrade|te|trailer|transfer-encoding|proxy-.*)$/i.test(name))
    throw new Error(`--header cannot set ${name}: the browser does`);
  return [name.toLowerCase(), value];
}

function parseBasicAuth(text: string): UserAndPassword {
  const colon = text.indexOf(':');
  if (colon < 0) throw new Error('TOKENSCOPE_BASIC_AUTH must look like user:password');
  return { username: text.slice(0, colon), password: text.slice(colon + 1) };
}

function parseProxy(text: string): ProxyServer {
  const url = parseUrl(text.includes('://') ? text : `http://${text}`);
  const scheme = url?.protocol.slice(0, -1) ?? '';
  const defaultPort = PROXY_PORTS[scheme];
  if (!url?.hostname || !defaultPort) throw new Error('--proxy takes an http, https, socks4 or socks5 URL');
  const server = { scheme, host: url.hostname, port: Number(url.port) || defaultPort };
  if (!url.username) return server;
  if (scheme.startsWith('socks')) throw new Error('--proxy cannot sign in to a SOCKS proxy');
  return { ...server, credentials: { username: unescape(url.username), password: unescape(url.password) } };
}
