// Decides where the tester's password, headers and Basic credentials may go.
import { purposeOfAddress } from '../../utils/collect/sign-in-words';
import { isLoopback, originOf, parseUrl, siteOf } from '../../utils/model/site';

const SIGN_IN_PATH = /\/(?:sso|saml2?|cas|oauth2?|oidc|auth|authorize|authenticate)(?:[/.]|$)/i;

export class CredentialScope {
  private readonly sites: Set<string>;
  private readonly plainHttpSites: Set<string>;
  private readonly providers = new Set<string>();

  /** `urls` are those that the tester named. Only a run that signs in has a provider. */
  constructor(
    urls: string[],
    private readonly signsIn: boolean,
  ) {
    this.sites = new Set(urls.map(siteOf));
    this.plainHttpSites = new Set(urls.filter((url) => url.startsWith('http:')).map(siteOf));
  }

  /** On a site that the tester named, and not over plain HTTP unless it was named so. */
  isGivenSite(url: string): boolean {
    return this.sites.has(siteOf(url)) && this.isSafeChannel(url);
  }

  /** Whether a header or Basic credentials may go there. */
  allows(url: string): boolean {
    return this.isGivenSite(url) || this.providers.has(originOf(url));
  }

  /** Tell it each document's request before asking `allows`, so that it learns the site's provider. */
  noteNavigation(url: string): void {
    if (this.signsIn && this.isAuthorizationRequest(url)) this.providers.add(originOf(url));
  }

  /** An OAuth request that leads back to a given site. */
  isAuthorizationRequest(url: string): boolean {
    const query = parseUrl(url)?.searchParams;
    if (!query?.has('client_id') || !this.isSafeChannel(url)) return false;
    return this.isGivenSite(query.get('redirect_uri') ?? '');
  }

  /**
   * Whether the password may be typed into a window that left a given site by these addresses. One of them must
   * show that it left to sign in, unless the site's own sign-in control sent it there.
   */
  allowsPassword(url: string, route: string[], wasSentBySignInControl: boolean): boolean {
    if (this.allows(url)) return true;
    return (
      this.isSafeChannel(url) && (wasSentBySignInControl || route.some((hop) => this.asksForSignIn(hop)))
    );
  }

  private asksForSignIn(url: string): boolean {
    const { pathname, searchParams } = new URL(url);
    return (
      purposeOfAddress(pathname) === 'sign-in' ||
      SIGN_IN_PATH.test(pathname) ||
      ['client_id', 'SAMLRequest', 'wtrealm'].some((name) => searchParams.has(name)) ||
      [...searchParams.values()].some((value) => this.isGivenSite(value))
    );
  }

  private isSafeChannel(url: string): boolean {
    const site = siteOf(url);
    if (/^(?:https|wss):/.test(url)) return true;
    if (!/^(?:http|ws):/.test(url)) return false;
    return this.sites.has(site)
      ? this.plainHttpSites.has(site)
      : isLoopback(url) || this.plainHttpSites.size > 0;
  }
}
