// Translations that every source of HTTP events needs.
import type { HttpHeaders } from './event';
import { parseUrl } from './site';

export type HeaderList = readonly { name: string; value?: string }[];

export interface SplitHeaders {
  headers: HttpHeaders;
  cookies: string;
  setCookies: string[];
}

/** Takes the cookies out of a list of headers, and drops HTTP/2's pseudo-headers. */
export function splitHeaders(list: HeaderList): SplitHeaders {
  const headers = new Map<string, string>();
  const cookies: string[] = [];
  const setCookies: string[] = [];
  for (const { name: spelled, value = '' } of list) {
    const name = spelled.toLowerCase();
    if (name === 'cookie') cookies.push(value);
    // Firefox joins them with newlines.
    else if (name === 'set-cookie') setCookies.push(...value.split('\n').filter(Boolean));
    else if (!name.startsWith(':'))
      headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
  }
  return { headers: Object.fromEntries(headers), cookies: cookies.join('; '), setCookies };
}

/** The absolute URL that a response redirects to, with its fragment. Empty when it is no redirect. */
export function redirectTarget(requestUrl: string, status: number, location: string | undefined): string {
  if (!location || ![301, 302, 303, 307, 308].includes(status)) return '';
  return URL.canParse(location, requestUrl) ? new URL(location, requestUrl).href : '';
}

/** Null for an opaque origin, and for anything but HTTP and HTTPS. */
export function initiatorOf(url: string | undefined): string | null {
  return url && /^(?:blob:)?https?:/.test(url) ? (parseUrl(url)?.origin ?? null) : null;
}

export function withoutFragment(url: string): string {
  return url.split('#', 1)[0] ?? url;
}
