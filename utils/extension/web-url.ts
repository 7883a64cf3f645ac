import { parseUrl } from '../model/site';

/** Null for anything but an HTTP or HTTPS address. */
export function webOriginOf(url: string): string | null {
  return /^https?:/.test(url) ? (parseUrl(url)?.origin ?? null) : null;
}

/** Matches the origin's pages on any port. */
export function hostPatternOf(origin: string): string {
  const { protocol, hostname } = new URL(origin);
  return `${protocol}//${hostname}/*`;
}
