import { audit } from 'tokenscope';
import { expect as playwrightExpect } from 'tokenscope/playwright';
import { afterAll, describe, expect, it } from 'vitest';
import { listenOnLoopback } from '../../../demo/http';
import { startDemo } from '../../../demo/server';
import { signIn } from '../../../demo/sign-in';
import { rulesOf } from '../../support/cli';
import { DRIVER_NAMES, useDriver } from '../../support/library-drivers';
import { opaqueToken } from '../../support/tokens';
import { usually } from '../../support/full-run';

const demo = await startDemo();
const site = await listenOnLoopback(({ pathname, port }) => {
  if (pathname !== '/') return { body: '<p>Frame' };
  return {
    headers: {
      'content-security-policy': "script-src 'none'; require-trusted-types-for 'script'",
      'set-cookie': [`refresh_token=${opaqueToken()}; HttpOnly; Path=/auth/refresh`],
    },
    body: `<iframe sandbox src="/boxed"></iframe><iframe src="http://login.app.localhost:${port}/frame"></iframe>`,
  };
});
afterAll(() => Promise.all([demo.close(), site.close()]));

const DRIVERS = usually(['Puppeteer in Chrome', 'Playwright in Chrome'], DRIVER_NAMES);

describe.each(DRIVERS)('audit() under %s', (driver) => {
  const newTab = useDriver(driver);

  it("reads other paths' cookies, own frames and Cache Storage under a strict policy, and leaves no trace", async () => {
    const tab = await newTab();
    await tab.goto(`http://www.app.localhost:${site.port}/`);
    const frame = tab.frames().find((candidate) => candidate.url().endsWith('/frame'))!;
    await frame.evaluate(`localStorage.setItem('refresh_token', '${opaqueToken()}')`);
    const body = JSON.stringify({ access_token: opaqueToken(), token_type: 'Bearer' });
    await tab.evaluate(`caches.open('api').then((cache) => cache.put('/token', Response.json(${body})))`);
    const traces = () => tab.evaluate('[Object.keys(window).join(), document.documentElement.outerHTML]');
    const before = await traces();

    const report = await audit(tab);
    expect(report.status).toBe('complete');
    const areas = report.tokens.map(({ locations }) => locations[0]?.area);
    expect(areas.sort()).toEqual(['cacheStorage', 'cookie', 'localStorage']);
    expect(rulesOf(report)).toContain('cookie-samesite');
    expect(await traces()).toEqual(before);
  });

  it("lists another site's frame apart", async () => {
    const tab = await newTab();
    await tab.goto(demo.url('third-party-frame'));
    await signIn(tab);
    // The provider's cookies are in the browser too, but no frame shows it.
    await expect
      .poll(() => audit(tab))
      .toMatchObject({
        status: 'complete',
        grade: 'A',
        tokens: [{ type: 'session' }],
        thirdPartyFrames: [{ origin: demo.addresses.widgets }],
      });
  });

  it('gives an error page for a blank tab', async () => {
    expect(await audit(await newTab())).toMatchObject({ status: 'error', score: null });
  });
});

describe('toPassTokenAudit', () => {
  const newTab = useDriver('Playwright in Chrome');

  it('fails with the findings and their fixes, and obeys its options', async () => {
    const tab = await newTab();
    await expect(playwrightExpect(tab).not.toPassTokenAudit()).rejects.toThrow('could not be audited');
    await tab.goto(demo.url('local-storage'));
    await playwrightExpect(tab).toPassTokenAudit();
    await expect(playwrightExpect(tab).toPassTokenAudit({ requireToken: true })).rejects.toThrow(
      'a token is required',
    );

    await signIn(tab);
    const { fix } = (await audit(tab)).findings.find(({ rule }) => rule === 'refresh-token-storage')!;
    await expect(playwrightExpect(tab).toPassTokenAudit()).rejects.toThrow('refresh-token-storage');
    await expect(playwrightExpect(tab).toPassTokenAudit()).rejects.toThrow(`Fix: ${fix}`);
    await playwrightExpect(tab).not.toPassTokenAudit();
    await playwrightExpect(tab).toPassTokenAudit({ failOn: 'critical' });

    const asBff = { profile: 'bff', failOn: 'critical' } as const;
    await playwrightExpect(tab).not.toPassTokenAudit(asBff);
    await expect(playwrightExpect(await audit(tab)).toPassTokenAudit(asBff)).rejects.toThrow('judged as spa');
  });
});
