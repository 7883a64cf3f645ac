import { expect, test } from 'vitest';
import { subdomain } from './site';
import { inEachBrowser } from './stage';
import { sessionCookie, storing } from '../../support/page-parts';
import { accessToken, fingerprint, opaqueToken } from '../../support/tokens';

inEachBrowser('cookies and frames', (stage) => {
  test("other paths and the parent domain count, and a sibling's cookies do not", async () => {
    const { site } = stage;
    const parent = site.newOrigin();
    const [ofPath, ofParent, ofSibling] = [opaqueToken(), accessToken(), accessToken()];
    const page = await stage.open(
      site.page('', { 'set-cookie': `access_token=${ofSibling}` }, `${subdomain('blog', parent)}/`),
    );
    const cookies = [
      `refresh_token=${ofPath}; Path=/auth/refresh; Secure; HttpOnly; SameSite=Strict`,
      `access_token=${ofParent}; Domain=${new URL(parent).hostname}; Max-Age=600`,
    ];
    await page.goto(site.page('', { 'set-cookie': cookies }, `${subdomain('app', parent)}/`));
    const { tokens } = await stage.expectTokens(page, ofPath, ofParent);
    const cookieOf = (token: string) =>
      tokens.find((each) => each.fingerprint === fingerprint(token))?.locations[0]?.cookie;
    expect(cookieOf(ofPath)).toMatchObject({
      path: '/auth/refresh',
      httpOnly: true,
      secure: true,
      sameSite: 'Strict',
      expiresAt: null,
    });
    expect(cookieOf(ofParent)).toMatchObject({
      domain: `.${new URL(parent).hostname}`,
      httpOnly: false,
      sameSite: null,
      expiresAt: expect.any(Number),
    });
  });

  test('a partitioned cookie belongs to the site that it was set under', async () => {
    const [own, embedded] = [accessToken(), accessToken()];
    const widget = stage.site.newOrigin();
    const setting = (token: string, path: string) =>
      stage.site.page(
        '',
        { 'set-cookie': `access_token=${token}; Path=/; Secure; SameSite=None; Partitioned` },
        widget + path,
      );
    const page = await stage.open(
      stage.site.page(`<iframe src="${setting(embedded, '/embedded')}"></iframe>`),
    );
    await stage.expectView(page, {
      report: {
        tokens: [],
        thirdPartyFrames: [{ origin: widget, tokens: [{ fingerprint: fingerprint(embedded) }] }],
      },
    });
    await page.goto(setting(own, '/'));
    const { tokens } = await stage.expectTokens(page, own);
    expect(tokens[0]?.locations).toMatchObject([{ cookie: { partitioned: true, sameSite: 'None' } }]);
  });

  test('the badge follows a cookie that a response sets and clears', async () => {
    const origin = stage.site.newOrigin();
    const page = await stage.open(`${origin}/`);
    stage.site.page('', sessionCookie(opaqueToken()), `${origin}/in`);
    stage.site.page('', { 'set-cookie': '__Host-user_session=; Path=/; Secure; Max-Age=0' }, `${origin}/out`);
    await page.evaluate(`fetch('/in').then(() => {})`);
    await stage.expectBadge(page, 'A');
    await page.evaluate(`fetch('/out').then(() => {})`);
    await stage.expectBadge(page, '');
  });

  test("a frame of the page's site is scored, a third party's is not, and both go with their frame", async () => {
    const { site } = stage;
    const [session, own, foreign] = [opaqueToken(), accessToken(), accessToken()];
    const origin = site.newOrigin();
    const ownFrame = site.page(storing(own), {}, `${subdomain('pay', origin)}/`);
    const html = `<iframe id="own" src="${ownFrame}"></iframe><iframe src="${site.page(storing(foreign))}"></iframe>`;
    const page = await stage.open(site.page(html, sessionCookie(session), `${origin}/`));
    const { tokens } = await stage.expectTokens(page, session, own);
    expect(tokens.flatMap(({ locations }) => locations)).toContainEqual(
      expect.objectContaining({ area: 'localStorage', origin: new URL(ownFrame).origin }),
    );
    await stage.expectBadge(page, 'B');
    await page.evaluate(`document.querySelector('#own').remove()`);
    await stage.expectView(page, {
      report: { grade: 'A', thirdPartyFrames: [{ tokens: [{ fingerprint: fingerprint(foreign) }] }] },
    });
  });
});
