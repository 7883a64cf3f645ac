import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { addressesOn, type Addresses } from './addresses';
import { listenOnLoopback, NOT_FOUND, script, type Handler, type Reply } from './http';
import { PAGES, type PageName } from './pages';
import { createProvider } from './provider';
import { createSite } from './site';
import { indexPage } from './views';
import { serveWidgets } from './widgets';

export interface Demo {
  addresses: Addresses;
  /** A demo page, or the index without one. */
  url(page?: PageName): string;
  close(): Promise<void>;
}

/** Serves the provider, the third party and every demo page on one free loopback port. */
export async function startDemo(): Promise<Demo> {
  const assets = await loadAssets();
  const sites = new Map<string, Handler>();
  const server = await listenOnLoopback((url, request, response) => {
    const site = sites.get(url.origin);
    return site ? (assets.get(url.pathname) ?? site(url, request, response)) : NOT_FOUND;
  });

  const addresses = addressesOn(server.port);
  const provider = await createProvider(addresses);
  sites.set(addresses.issuer, provider.handle);
  sites.set(addresses.widgets, serveWidgets);
  sites.set(addresses.index, ({ pathname }) =>
    pathname === '/' ? { body: indexPage(addresses) } : NOT_FOUND,
  );
  for (const page of Object.keys(PAGES) as PageName[]) {
    sites.set(addresses.origin(page), createSite(page, addresses, provider));
  }
  return {
    addresses,
    url: (page) => `${page ? addresses.origin(page) : addresses.index}/`,
    close: server.close,
  };
}

async function loadAssets(): Promise<Map<string, Reply>> {
  const inBrowserFolder = (file: string): string =>
    fileURLToPath(new URL(`browser/${file}`, import.meta.url));
  const app = await build({
    entryPoints: [inBrowserFolder('app.ts')],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return new Map([
    ['/app.js', script(app.outputFiles.map(({ text }) => text).join(''))],
    ['/style.css', { type: 'text/css', body: await readFile(inBrowserFolder('style.css'), 'utf8') }],
    ['/favicon.ico', { status: 204 }],
  ]);
}
