import type { ResolvedConfig } from '../../model/config';
import { matchesGlob } from '../../model/pattern';
import { parseUrl, siteOfHost } from '../../model/site';

/** The host in a web URL or a bare domain name. Null for any other identifier, such as `api://orders`. */
export function hostOf(text: string): string | null {
  if (/^(?:[a-z\d-]+\.)+[a-z]{2,}$/i.test(text)) return text.toLowerCase();
  return /^https?:\/\//i.test(text) ? (parseUrl(text)?.hostname ?? null) : null;
}

/** An entry may be a site, a host, a URL or a pattern with `*`. */
export function isAllowedSite(host: string, { allowedSites }: ResolvedConfig): boolean {
  return allowedSites
    .map((entry) => entry.toLowerCase().replace(/^\w+:\/\/|(?::\d+)?(?:\/(?!\/).*)?$/g, ''))
    .some(
      (allowed) => allowed === siteOfHost(host) || matchesGlob(allowed, host) || host.endsWith(`.${allowed}`),
    );
}
