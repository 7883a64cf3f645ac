import { getDomain } from 'tldts';

export function parseUrl(url: string): URL | null {
  return URL.canParse(url) ? new URL(url) : null;
}

export function originOf(url: string): string {
  return parseUrl(url)?.origin ?? 'null';
}

/** The registrable domain of a host, or the host itself when it has none. */
export function siteOfHost(host: string): string {
  return getDomain(host, { allowPrivateDomains: true }) ?? host;
}

/** Empty for a text that is no URL with a host. */
export function siteOf(url: string): string {
  return siteOfHost(parseUrl(originOf(url))?.hostname ?? '');
}

export function isLoopback(url: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/.test(parseUrl(url)?.hostname ?? '');
}

/** Whether a host can be sent a cookie of this domain, on some path. */
export function cookieMatchesHost(domain: string, host: string): boolean {
  return domain.startsWith('.') ? `.${host}`.endsWith(domain) : domain === host;
}
