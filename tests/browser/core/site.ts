import type { OutgoingHttpHeaders } from 'node:http';
import { listenOnLoopback, type Handler, type LoopbackServer, type Reply } from '../../../demo/http';

/** The browser and its DevTools ask for these by themselves. */
const BROWSERS_OWN = ['/favicon.ico', '/.well-known/appspecific/com.chrome.devtools.json'];

/** Serves whatever a test puts on it. Each name under `localhost` is a site of its own. */
export class Site {
  /** The URL of every request so far. */
  readonly requests: string[] = [];
  private readonly routes = new Map<string, Handler>();
  private server!: LoopbackServer;
  private hosts = 0;

  static async start(): Promise<Site> {
    const site = new Site();
    site.server = await listenOnLoopback((url, request, response) => {
      if (BROWSERS_OWN.includes(url.pathname)) return { status: 204 };
      site.requests.push(url.href);
      const route = site.routes.get(url.origin + url.pathname);
      return route ? route(url, request, response) : { body: '<!doctype html><title>Blank</title>' };
    });
    return site;
  }

  /** An origin on a site that nothing has used yet. */
  newOrigin(): string {
    return `http://site${++this.hosts}.localhost:${this.server.port}`;
  }

  /** Returns the URL. */
  serve(url: string, reply: Reply | Handler): string {
    this.routes.set(url, typeof reply === 'function' ? reply : () => reply);
    return url;
  }

  page(html = '', headers: OutgoingHttpHeaders = {}, url = `${this.newOrigin()}/`): string {
    return this.serve(url, { body: `<!doctype html><title>Test</title>${html}`, headers });
  }

  close(): Promise<void> {
    return this.server.close();
  }
}

export const subdomain = (name: string, origin: string): string => origin.replace('//', `//${name}.`);
