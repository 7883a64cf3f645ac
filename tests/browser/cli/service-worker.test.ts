import { watch } from 'tokenscope';
import { afterAll, describe, expect, it } from 'vitest';
import { json, listenOnLoopback, script } from '../../../demo/http';
import { rulesOf } from '../../support/cli';
import { useDriver } from '../../support/library-drivers';
import { accessToken } from '../../support/tokens';
import { runAudit } from './run-audit';

const PAGE = `<script type="module">
  const { serviceWorker } = navigator;
  await serviceWorker.register('/worker.js');
  if (!serviceWorker.controller) await new Promise((done) => (serviceWorker.oncontrollerchange = done));
  for (let call = 0; call < 5; call++) await fetch('/call' + location.search);
  document.title = 'done';
</script>`;

/** Only the worker ever has the token. */
const worker = () => `
  const token = '${accessToken()}';
  oninstall = () => skipWaiting();
  onactivate = (event) => event.waitUntil(clients.claim());
  onfetch = (event) => {
    if (!event.request.url.includes('/call')) return;
    const url = event.request.url.endsWith('?leak') ? '/api?access_token=' + token : '/api';
    event.respondWith(fetch(url, { headers: { authorization: 'Bearer ' + token } }));
  };`;

const site = await listenOnLoopback(async ({ pathname }) => {
  if (pathname === '/worker.js') return script(worker());
  if (pathname !== '/api') return { body: PAGE };
  await new Promise((done) => setTimeout(done, 200));
  return json({});
});
afterAll(() => site.close());
const url = `http://localhost:${site.port}/`;

it.each(['chrome', 'firefox'] as const)(
  "finds a service worker's token in %s, and keeps two visits apart",
  async (browser) => {
    const { pages } = await runAudit(browser, [url, `${url}?leak`, '--concurrency', '2']);
    const held = { status: 'complete', tokens: [{ type: 'access', heldBy: 'service-worker' }] };
    expect(pages).toMatchObject([held, held]);
    expect(pages.map((page) => rulesOf(page).includes('token-in-url'))).toEqual([false, true]);
  },
);

describe('watch() in Firefox', () => {
  const newTab = useDriver('Puppeteer in Firefox');

  it("says that it cannot see a service worker's requests", async () => {
    const tab = await newTab();
    const watcher = await watch(tab);
    await tab.goto(url);
    await expect.poll(() => tab.evaluate('document.title')).toBe('done');
    expect(await watcher.stop()).toMatchObject({
      status: 'incomplete',
      gaps: [{ reason: expect.stringContaining('service worker') }],
    });
  });
});
