import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type WebExtension from 'webextension-polyfill';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { json } from '../../../demo/http';
import { until } from '../../../demo/until';
import { launchWithExtension } from '../../../scripts/driver/driver';
import type { View } from '../../../scripts/driver/view';
import { Site } from './site';
import { Stage } from './stage';
import { sessionCookie } from '../../support/page-parts';
import { accessToken, fingerprint, opaqueToken } from '../../support/tokens';

declare const chrome: WebExtension.Browser;

const TABS = ['findings', 'tokens', 'matrix', 'timeline', 'decode', 'corrections'];
const FORMATS = ['html', 'json', 'sarif', 'markdown', 'text', 'junit'];
const EMAIL = 'marta.quill@example.test';
const NAME = 'Marta Quillfeather';
/** Stored with the settings, to show that the search of the disk can find what is there. */
const REASON = 'Zq7Xw9Kv3Jb5Hd2Rm8';

/** Browsers compress what they store, which can merge either end of a text with the bytes beside it. */
const middleOf = (text: string): string => text.slice(3, -3);

/** What the browser has written for the extension, as text. */
async function readExtensionFiles(profile: string, id: string): Promise<string> {
  const entries = await readdir(profile, { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const own = paths.filter((path) => path.includes(id) || /extension/i.test(path.slice(profile.length)));
  const contents = await Promise.all(own.map((path) => readFile(path)));
  // Without the zero bytes, UTF-16 reads like ASCII.
  return contents.map((bytes) => bytes.toString('latin1').replaceAll('\0', '')).join('\n');
}

/** Clicks an export button, and takes the file on its way to the download folder. */
function exportFrom(panel: View, format: string): Promise<string> {
  return panel.evaluate(
    (format) =>
      new Promise<string>((resolve) => {
        URL.createObjectURL = (blob) => (resolve((blob as Blob).text()), '');
        HTMLAnchorElement.prototype.click = () => undefined;
        document.querySelector<HTMLElement>(`[data-export=${format}]`)!.click();
      }),
    format,
  );
}

describe.each(BROWSER_NAMES)('after a full use of the panel, popup and exports in %s', (name) => {
  const stage = new Stage(name);
  const seen = {
    masked: '',
    revealed: '',
    popup: '',
    injected: 0,
    session: '',
    disk: '',
    otherStores: [] as unknown[],
  };
  const exported: Record<string, string> = {};
  let secrets: string[];
  let token: string;
  let ownRequests: string[];
  let profile: string;

  beforeAll(async () => {
    profile = await mkdtemp(join(tmpdir(), 'tokenscope-profile-'));
    const site = (stage.site = await Site.start());
    const driver = (stage.driver = await launchWithExtension(name, { userDataDir: profile }));
    const [origin, lure] = [site.newOrigin(), site.newOrigin()];
    const markup = `<img data-injected src=${lure}/markup>`;
    const claims = {
      email: EMAIL,
      name: NAME,
      iss: lure,
      picture: `${lure}/picture.png`,
      [markup]: markup,
      scope: markup,
    };
    token = accessToken(claims, { jku: `${lure}/keys` });
    const [session, refresh, renewed, inUrl, inKey] = [
      opaqueToken(),
      opaqueToken(),
      opaqueToken(),
      accessToken(),
      accessToken(),
    ];
    secrets = [
      session,
      refresh,
      renewed,
      ...[token, inUrl, inKey].map((jwt) => jwt.split('.')[2]!),
      token.split('.')[1]!,
    ];
    secrets.push(EMAIL, encodeURIComponent(EMAIL), NAME);

    const url = `${site.page('', sessionCookie(session), `${origin}/`)}?user=${encodeURIComponent(EMAIL)}&access_token=${inUrl}`;
    site.serve(
      `${origin}/token`,
      json({ refresh_token: renewed, access_token: token, token_type: 'Bearer' }),
    );
    ownRequests = [url, `${origin}/token`, `${origin}/users/${EMAIL}`];
    const page = await stage.open(url);
    const panel = await driver.openPanel(page);
    await panel.waitFor('[data-state=ready]');
    await page.evaluate(`(async () => {
      localStorage.setItem('user:${EMAIL} ${markup}', JSON.stringify({ access_token: '${token}', refresh_token: '${refresh}' }));
      sessionStorage.setItem('cache:${inKey}', '1');
      await fetch('/token', { method: 'POST', body: new URLSearchParams({ grant_type: 'refresh_token', refresh_token: '${refresh}' }) });
      await fetch('/users/${EMAIL}', { headers: { authorization: 'Bearer ${token}' } });
    })()`);
    const suppressions = [{ rule: 'risky-header', reason: REASON }];
    await stage.storeSettings({ sites: { [origin]: { config: { suppressions } } } });
    await panel.click('[data-tab=timeline]');
    await panel.waitFor(`[data-track="${fingerprint(renewed)}"]`);
    await panel.click('[data-action=signed-out]');
    await panel.waitFor('[data-logout=checked]');

    const look = async (view: View): Promise<string> => {
      seen.injected += (await view.attributes('data-injected')).length;
      return view.evaluate(() => `${document.body.innerHTML}\n${document.body.textContent}`);
    };
    for (const tab of TABS) {
      await panel.click(`[data-tab=${tab}]`);
      seen.masked += await look(panel);
    }
    await panel.click('[data-tab=tokens]');
    await panel.click(`[data-token="${fingerprint(token)}"]`);
    await panel.waitFor('[data-detail]');
    seen.masked += await look(panel);
    await panel.click('[data-action=copy]');
    await panel.click('[data-action=reveal]');
    await until('the value', async () => (await panel.text('[data-detail]')).includes(NAME));
    seen.revealed = await look(panel);
    for (const format of FORMATS) exported[format] = await exportFrom(panel, format);
    await panel.close();
    const popup = await driver.openPopup(page);
    await popup.waitFor('[data-state=ready]');
    seen.popup = await look(popup);
    await popup.close();

    seen.session = await driver.inExtension(async () =>
      JSON.stringify(await chrome.storage.session.get(null)),
    );
    seen.otherStores = await driver.inExtension(async () => [
      ...Object.keys(await chrome.storage.local.get(null)).filter((key) => key !== 'settings'),
      ...Object.keys(await chrome.storage.sync.get(null)),
      ...Object.keys(localStorage),
      ...(await indexedDB.databases()),
    ]);
    const id = await driver.inExtension(() => location.host);
    // Firefox deletes a temporary add-on's data when it quits, so the disk is read before that too.
    await until('the settings on disk', async () =>
      (seen.disk = await readExtensionFiles(profile, id)).includes(middleOf(REASON)),
    );
    await driver.close();
    seen.disk += await readExtensionFiles(profile, id);
  }, 240_000);

  afterAll(async () => {
    if (stage.driver?.browser.connected) await stage.driver.close();
    await stage.site.close();
    await rm(profile, { recursive: true, force: true });
  });

  const leaksIn = (text: string): string[] => secrets.filter((secret) => text.includes(middleOf(secret)));

  test('the disk holds the settings, and no token or personal value', () => {
    expect(seen.disk).toContain(middleOf(REASON));
    expect(leaksIn(seen.disk)).toEqual([]);
    expect(seen.otherStores).toEqual([]);
  });

  test('the history holds fingerprints, and no token or personal value', () => {
    expect(seen.session).toContain(fingerprint(token));
    expect(leaksIn(seen.session)).toEqual([]);
  });

  test.each(FORMATS)('the %s export holds no token or personal value', (format) => {
    expect(exported[format]).toContain('refresh-token-storage');
    expect(leaksIn(exported[format]!)).toEqual([]);
  });

  test('values stay masked until they are revealed', () => {
    expect(leaksIn(seen.masked + seen.popup)).toEqual([]);
    expect(seen.revealed).toContain(token);
  });

  test('markup in keys and claims is shown as text', () => {
    expect(seen.revealed).toContain('&lt;img data-injected');
    expect(seen.injected).toBe(0);
    expect(exported.html).toContain('&lt;img data-injected');
    expect(exported.html).not.toContain('<img data-injected');
  });

  test("the server has had the page's own requests and no other, although the token names its addresses", () => {
    expect(stage.site.requests).toEqual(ownRequests);
  });
});
