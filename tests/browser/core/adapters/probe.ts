// The product has no way to let its events out, so its adapters are bundled into an extension that has.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Browser } from 'puppeteer-core';
import type { BrowserName } from '../../../../cli/browser/catalogue';
import { listenOnLoopback } from '../../../../demo/http';
import { until } from '../../../../demo/until';
import { HOST_PERMISSIONS } from '../../../../utils/extension/scripts';
import type { RequestKind, WatchEvent } from '../../../../utils/model/event';

export const hasResponse = (events: WatchEvent[], url: string, kind: RequestKind): boolean =>
  events.some(
    (event) => event.kind === 'response' && event.request.kind === kind && event.request.url === url,
  );

export async function installProbe(name: BrowserName, browser: Browser, folder: string) {
  const heard = { webRequest: [] as WatchEvent[], DevTools: [] as WatchEvent[], ready: [] as string[] };
  const server = await listenOnLoopback(async ({ pathname }, request) => {
    heard[pathname.slice(1) as keyof typeof heard].push((await json(request)) as any);
    return { status: 204, headers: { 'access-control-allow-origin': '*' } };
  });
  await build({
    entryPoints: ['probe-background.ts', 'probe-devtools.ts'].map((file) =>
      fileURLToPath(new URL(file, import.meta.url)),
    ),
    outdir: folder,
    bundle: true,
    define: {
      REPORT_TO: JSON.stringify(`http://127.0.0.1:${server.port}`),
      'import.meta.env.FIREFOX': String(name === 'firefox'),
    },
  });
  const script = 'probe-background.js';
  const manifest = {
    manifest_version: 3,
    name: 'Adapter probe',
    version: '1',
    permissions: ['webNavigation', 'webRequest', 'cookies'],
    host_permissions: HOST_PERMISSIONS,
    background: name === 'chrome' ? { service_worker: script } : { scripts: [script] },
    devtools_page: 'devtools.html',
    // Firefox's default would upgrade the reports to HTTPS.
    content_security_policy: { extension_pages: "script-src 'self'" },
  };
  await writeFile(join(folder, 'manifest.json'), JSON.stringify(manifest));
  await writeFile(join(folder, 'devtools.html'), '<!doctype html><script src="probe-devtools.js"></script>');
  await browser.installExtension(folder);
  const ready = (part: string) => until(`the probe's ${part}`, () => heard.ready.includes(part));
  await ready('background');
  const hasHeardOf = (url: string, kind: RequestKind) =>
    until(`the response from ${url}`, () =>
      [heard.webRequest, heard.DevTools].every((events) => hasResponse(events, url, kind)),
    );
  return { heard, ready, hasHeardOf, close: () => server.close() };
}
