import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { findBrowser } from '../../../cli/browser/find';
import { isRoot } from '../../../cli/browser/launch';
import { ACCOUNTS, PASSWORD } from '../../../demo/accounts';
import { listenOnLoopback } from '../../../demo/http';
import { startDemo } from '../../../demo/server';
import { readJson, rulesOf, scratchFolder } from '../../support/cli';
import { storing } from '../../support/page-parts';
import { opaqueToken } from '../../support/tokens';
import { outcomes, runAudit } from './run-audit';
import { AUTHORIZATION, BASIC_AUTH, BYPASS, HEADER, startGate } from './staging-gate';

const { folder, write } = scratchFolder();
const target = { port: 0 };
const gate = await startGate(target);
const demo = await startDemo({ public: { scheme: 'https', port: gate.port } });
target.port = demo.port;
afterAll(() => Promise.all([gate.close(), demo.close()]));

const CHALLENGE = { 'www-authenticate': 'Basic realm="Staging"' };

describe.each(BROWSER_NAMES)('a staging site in %s', (browser) => {
  it('is audited in one line, with one sign-in', async () => {
    demo.signIns.length = gate.refused.length = 0;
    const urls = [demo.url('bff'), `${demo.url('bff')}?page=2`, demo.url('leaky-logout')];
    const sitemap = `<urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join('')}</urlset>`;
    const [html, json] = [join(folder, 'report.html'), join(folder, 'report.json')];
    const line = ['--urls', write('sitemap.xml', sitemap), '--login', '--logout', '--output', html];
    const run = await runAudit(browser, [...line, '--output', json, '--insecure', ...HEADER, '--verbose'], {
      TOKENSCOPE_USERNAME: ACCOUNTS['u-1001'].email,
      TOKENSCOPE_PASSWORD: PASSWORD,
      TOKENSCOPE_BASIC_AUTH: BASIC_AUTH,
    });
    const { pages } = readJson(json);
    const careful = { grade: 'A', signIn: 'seen', tokens: [{ type: 'session' }] };
    expect(pages, run.stderr).toMatchObject([
      { ...careful, url: urls[0] },
      { ...careful, watch: { logout: { state: 'checked', survivors: [] } } },
      { url: urls[2], status: 'complete' },
    ]);
    expect(rulesOf(pages[2])).toContain('token-survives-logout');
    expect(pages.flatMap(rulesOf)).not.toContain('secret-in-browser');
    expect([run.status, demo.signIns]).toMatchObject([1, [{ accepted: true }]]);
    expect(gate.refused).toEqual([]);
    const output = run.stderr + readFileSync(html, 'utf8') + readFileSync(json, 'utf8');
    for (const secret of [PASSWORD, BYPASS.value, BASIC_AUTH.split(':')[1]!, AUTHORIZATION.slice(6)])
      expect(output).not.toContain(secret);
  });

  it('gives the header and the Basic credentials to no other site, through a proxy with a password', async () => {
    const seen = new Map<string, string>();
    // It answers for every site itself, and passes nothing on.
    const proxy = createServer(({ url = '', headers }, response) => {
      const { hostname, pathname } = new URL(url, 'http://not-proxied');
      if (!hostname.endsWith('.localhost') || pathname === '/favicon.ico')
        return void response.writeHead(404).end();
      if (headers['proxy-authorization'] !== `Basic ${btoa('relay:p@ss')}`)
        return void response.writeHead(407, { 'proxy-authenticate': 'Basic realm="Proxy"' }).end();
      const got = [headers[BYPASS.name] && 'header', headers.authorization === AUTHORIZATION && 'basic'];
      seen.set(hostname.replace('.localhost', pathname), got.filter(Boolean).join());
      if (pathname.startsWith('/away'))
        return void response.writeHead(302, { location: at('stranger', `/from${pathname}`) }).end();
      if (pathname === '/open')
        return void response.writeHead(200, { 'access-control-allow-origin': '*' }).end();
      if (!headers.authorization) return void response.writeHead(401, CHALLENGE).end('Who is there?');
      response.writeHead(200, { 'content-type': 'text/html' })
        .end(`<img src="${at('stranger', '/image')}"><img src="/away-image">
        <script>fetch('${at('api.shop', '/open')}').then(() => fetch('/open?done'))</script>`);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => proxy.close().closeAllConnections());
    const { port } = proxy.address() as AddressInfo;
    const at = (host: string, path: string): string => `http://${host}.localhost:${port}${path}`;

    const flags = [...HEADER, '--proxy', `http://relay:p%40ss@127.0.0.1:${port}`, '--concurrency', '1'];
    const run = await runAudit(browser, [at('www.shop', '/'), at('www.shop', '/away'), ...flags], {
      TOKENSCOPE_BASIC_AUTH: BASIC_AUTH,
    });
    expect(outcomes(run)).toEqual([
      'no-tokens',
      expect.stringContaining('status 401: it is on another site'),
    ]);
    expect(Object.fromEntries(seen)).toMatchObject({
      'www.shop/': 'header,basic',
      'api.shop/open': 'header',
      'www.shop/open': 'header,basic',
      'stranger/image': '',
      'stranger/from/away-image': '',
      'stranger/from/away': '',
    });
  });

  it('names the option that helps with a certificate and a 401, and takes --allow-status', async () => {
    const site = await listenOnLoopback(({ pathname }) =>
      pathname === '/'
        ? { status: 401, headers: CHALLENGE, body: 'Who is there?' }
        : { status: 404, body: storing(opaqueToken()) },
    );
    onTestFinished(() => site.close());
    const urls = [demo.url('bff'), `http://localhost:${site.port}/`, `http://localhost:${site.port}/gone`];
    expect(outcomes(await runAudit(browser, [...urls, '--allow-status', '404']))).toEqual([
      expect.stringMatching(/certificate.*--insecure/),
      expect.stringMatching(/401.*TOKENSCOPE_BASIC_AUTH/),
      'complete',
    ]);
  });
});

it.runIf(process.platform === 'linux' && isRoot())(
  'names the option that helps when the sandbox cannot start',
  async () => {
    // As root, Chrome's sandbox never starts. This drops the argument by which the command knows that.
    const launcher = write(
      'chrome',
      `#!/bin/bash\nexec '${findBrowser('chrome')}' "\${@/#--no-sandbox/--no-pings}"`,
    );
    chmodSync(launcher, 0o755);
    const run = await runAudit('chrome', [demo.url('bff')], { TOKENSCOPE_CHROME: launcher });
    expect(run).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/sandbox.*--browser-arg=--no-sandbox/),
    });
  },
);
