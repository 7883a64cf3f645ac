import { withoutFragment } from '../web-url';

/** Enough for the pages that the back button restores without a request. */
const REMEMBERED = 8;

/** Pairs a response's Content-Security-Policy with its document. The browser tells of the two in either order. */
export class HeaderPolicies {
  private readonly byUrl = new Map<string, string[]>();
  private documentUrl = '';

  /** Undefined when the response was not seen, as when a service worker gave it. */
  get current(): string[] | undefined {
    return this.byUrl.get(this.documentUrl);
  }

  onResponse(url: string, policies: string[]): void {
    this.byUrl.delete(withoutFragment(url));
    this.byUrl.set(withoutFragment(url), policies);
    const [oldest = ''] = this.byUrl.keys();
    if (this.byUrl.size > REMEMBERED) this.byUrl.delete(oldest);
  }

  onDocument(url: string): void {
    this.documentUrl = withoutFragment(url);
  }
}
