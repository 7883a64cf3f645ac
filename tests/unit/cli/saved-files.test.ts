// Files as testers have them: each tool's shape gives the same token, and nothing is dropped in silence.
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { auditSavedFile } from '../../../cli/audit-saved';
import { judge } from '../../../cli/gate/gate';
import { readTextFile } from '../../../cli/input/file';
import { parseStorageState } from '../../../cli/input/storage-state';
import { parseUrlList } from '../../../cli/input/urls';
import { FORMATS, render } from '../../../components/report/render';
import type { PageReport } from '../../../utils/model/report';
import { maskPage } from '../../../utils/report/mask/page';
import { rulesOf, scratchFolder } from '../../support/cli';
import { fingerprint, nowInSeconds } from '../../support/tokens';
import { DAY, random } from '../support/build';

const { write } = scratchFolder();
const HOST = 'app.example.com';
const ORIGIN = `https://${HOST}`;
const [SESSION, REFRESH] = [random('session'), random('refresh')];
const EXPIRY = nowInSeconds() + DAY;
const STORED = { refresh_token: REFRESH, theme: 'dark' };
const LISTED = Object.entries(STORED).map(([name, value]) => ({ name, value }));

const bare = { name: 'sessionid', value: SESSION, domain: HOST, path: '/' };
const cookie = { ...bare, httpOnly: true, secure: true, sameSite: 'Lax' };
const txtLine = (...fields: unknown[]): string => fields.join('\t');
const COOKIES_TXT = `# Netscape HTTP Cookie File\n\n${txtLine(`#HttpOnly_${HOST}`, 'FALSE', '/', 'TRUE', EXPIRY, 'sessionid', SESSION)}\n`;

const pagesOf = async (content: unknown, origin?: string): Promise<PageReport[]> =>
  (await auditSavedFile(write('saved', content), { origin })).map(maskPage);

async function pageOf(content: unknown, origin?: string): Promise<PageReport> {
  const pages = await pagesOf(content, origin);
  expect(pages.map(({ url }) => url)).toEqual([`${ORIGIN}/`]);
  return pages[0]!;
}

const cookieIn = ({ tokens }: PageReport) => tokens[0]?.locations[0]?.cookie;
const reasonsOf = ({ gaps }: PageReport): string[] => [...new Set(gaps.map(({ reason }) => reason))];

describe('a cookie export', () => {
  it.each<[string, unknown]>([
    [
      'Cookie-Editor',
      [
        {
          ...cookie,
          expirationDate: EXPIRY + 0.25,
          hostOnly: true,
          sameSite: 'lax',
          session: false,
          storeId: null,
        },
      ],
    ],
    ['Selenium', [{ ...cookie, expiry: EXPIRY }]],
    [
      'Puppeteer',
      [{ ...cookie, expires: EXPIRY + 0.5, size: 52, priority: 'Medium', sourceScheme: 'Secure' }],
    ],
    ['an expiry in quotes', [{ ...cookie, domain: HOST, expires: String(EXPIRY) }]],
    ['milliseconds and capitals', [{ ...cookie, domain: HOST.toUpperCase(), expires: EXPIRY * 1000 }]],
    ['other letter cases', [{ ...bare, Expires: EXPIRY, HttpOnly: true, SECURE: true, same_site: 'Lax' }]],
    ['a URL for its domain', [{ ...cookie, domain: undefined, url: `${ORIGIN}/`, expires: EXPIRY }]],
    ['cookies.txt', COOKIES_TXT],
    ['cookies.txt with spaces and no header', COOKIES_TXT.replace(/^.*/, '').replaceAll('\t', '    ')],
  ])('of %s gives the cookie with its flags and expiry', async (_, content) => {
    const page = await pageOf(content);
    expect(page.tokens).toMatchObject([{ type: 'session', fingerprint: fingerprint(SESSION) }]);
    expect(cookieIn(page)).toMatchObject({ domain: HOST, expiresAt: EXPIRY, httpOnly: true, secure: true });
    expect(rulesOf(page)).toEqual(['cookie-scope']);
    expect([page.status, page.unknownFields, reasonsOf(page)]).toEqual([
      'incomplete',
      undefined,
      ['The file holds only cookies.'],
    ]);
    expect(judge(page, {}).reasons).toEqual([]);
  });

  it.each<[object, object]>([
    [{ expires: 0 }, { expiresAt: null }],
    [{ expires: EXPIRY, session: true }, { expiresAt: null }],
    [{ expires: 253402300799 }, { expiresAt: 253402300799 }],
    [{ hostOnly: false }, { domain: `.${HOST}` }],
    [{ partitionKey: { topLevelSite: 'https://example.org' } }, { partitioned: true }],
    [{ partitionKey: null }, { partitioned: false }],
  ])('reads %j as %j', async (saved, read) => {
    expect(cookieIn(await pageOf([{ ...cookie, ...saved }]))).toMatchObject(read);
  });

  it('gives a page for each site with a token', async () => {
    const others = [
      { ...cookie, value: REFRESH, domain: 'shop.example.org' },
      { name: 'theme', value: 'dark', domain: 'example.net' },
    ];
    const pages = await pagesOf([cookie, ...others]);
    expect(pages.map(({ url }) => url)).toEqual([`${ORIGIN}/`, 'https://shop.example.org/']);
  });

  it('names a bad line of cookies.txt, and says when none is marked HttpOnly', async () => {
    const page = await pageOf(`${COOKIES_TXT.replace('#HttpOnly_', '')}${HOST}\t${REFRESH}\n`);
    expect(page.tokens).toHaveLength(1);
    expect(reasonsOf(page).join(' ')).toMatch(
      /Line 4 does not have the seven.*No line starts with #HttpOnly_/,
    );
  });

  it('needs --origin for cookies with no domain', async () => {
    const saved = [{ ...cookie, domain: undefined }];
    await expect(pagesOf(saved)).rejects.toThrow('--origin');
    expect((await pageOf(saved, ORIGIN)).tokens).toHaveLength(1);
  });
});

describe('saved storage', () => {
  it.each<[string, unknown, string, string?]>([
    ['beside cookies', { cookies: [cookie], localStorage: STORED, sessionStorage: {} }, 'localStorage'],
    ['as a JSON text', { cookies: [cookie], sessionStorage: JSON.stringify(STORED) }, 'sessionStorage'],
    ["in Cypress's session", { id: 'a', localStorage: [{ origin: ORIGIN, value: STORED }] }, 'localStorage'],
    ['by origin', { sessionStorage: { [ORIGIN]: STORED } }, 'sessionStorage'],
    ['in snake case', { URL: `${ORIGIN}/`, local_storage: STORED }, 'localStorage'],
    ['as pairs', { url: `${ORIGIN}/`, localStorage: Object.entries(STORED) }, 'localStorage'],
    [
      "in a state's sessionStorage",
      { origins: [{ origin: ORIGIN, sessionStorage: LISTED }] },
      'sessionStorage',
    ],
    ['as a dump', STORED, 'localStorage', ORIGIN],
    [
      'as a dump with the keys "url" and "cookies"',
      { ...STORED, url: 'https://a.example', cookies: 'yes' },
      'localStorage',
      ORIGIN,
    ],
    ['as a dump that is quoted twice', JSON.stringify(JSON.stringify(STORED)), 'localStorage', ORIGIN],
  ])('%s gives its token', async (_, content, area, origin) => {
    const page = await pageOf(content, origin);
    expect(page.findings).toContainEqual(
      expect.objectContaining({
        rule: 'refresh-token-storage',
        location: expect.objectContaining({ area, key: 'refresh_token' }),
      }),
    );
    expect(page.unknownFields).toBeUndefined();
    expect(page.gaps.filter((gap) => gap.area === area)).toEqual([]);
  });

  it.each<[string, unknown]>([
    ['a dump', STORED],
    ['a dump with the key "url"', { url: 'https://api.example.com', ...STORED }],
    ['storage alone', { localStorage: STORED }],
    [
      'the cookies of two sites',
      { cookies: [cookie, { ...cookie, domain: 'example.org' }], localStorage: STORED },
    ],
  ])('asks for --origin, given %s', async (_, content) => {
    await expect(pagesOf(content)).rejects.toThrow('--origin URL');
  });

  it("refuses an --origin that is not the snapshot's", async () => {
    await expect(pagesOf({ url: 'https://example.org/', localStorage: {} }, ORIGIN)).rejects.toThrow(
      'another site',
    );
  });
});

describe('a field that was not understood', () => {
  const snapshot = { url: `${ORIGIN}/`, cookies: [cookie] };

  it.each(FORMATS)('is named in %s, and alone changes no grade', async (format) => {
    const page = await pageOf({ ...snapshot, takenBy: 'nightly', copy: { sessionid: SESSION } });
    expect(page).toMatchObject({ status: 'complete', grade: 'A', unknownFields: ['takenBy', 'copy'] });
    expect(render([page], format)).toContain('takenBy');
  });

  it.each<[string, object]>([
    ['localStorge', { ...snapshot, localStorge: STORED }],
    ['local_storage', { ...snapshot, localStorage: {}, local_storage: STORED }],
    ['login', { ...snapshot, login: { username: 'robin', password: 'Tulip-Harbour-47' } }],
    ['frames[].storage', { ...snapshot, frames: [{ url: ORIGIN, storage: STORED }] }],
    ['indexedDB[].objectStores', { ...snapshot, indexedDB: [{ name: 'app', objectStores: [STORED] }] }],
    ['origins[].vault', { origins: [{ origin: ORIGIN, vault: STORED }] }],
  ])('fails the gate when it holds a credential: %s', async (name, content) => {
    const page = await pageOf(content);
    expect(page).toMatchObject({ status: 'incomplete', unknownFields: [name] });
    expect(judge(page, {}).reasons).toEqual([expect.stringContaining(name)]);
  });

  it("is masked where it may be a page's key", async () => {
    const page = await pageOf({
      ...snapshot,
      [`token:${REFRESH}`]: 1,
      'Robin Fairweather': 1,
      robin_baker: 1,
    });
    expect(page.unknownFields).toHaveLength(3);
    expect(JSON.stringify(page)).not.toMatch(new RegExp(`${REFRESH.slice(4, 14)}|robin|fairweather`, 'i'));
  });
});

describe('--storage-state', () => {
  const withRecord = (record: object): string =>
    JSON.stringify({
      origins: [
        { origin: ORIGIN, indexedDB: [{ name: 'app', stores: [{ name: 'keys', records: [record] }] }] },
      ],
    });

  it('refuses a malformed part, since the audit would be of another session', async () => {
    const state = JSON.stringify({ cookies: [cookie, { ...cookie, name: 'sid', secure: 'yes' }] });
    await expect(parseStorageState(state)).rejects.toThrow('cookie sid: It is malformed: secure');
  });

  it('warns of a Blob or a key that was saved empty, and not of an object that was empty', async () => {
    const lost = await parseStorageState(withRecord({ key: 1, valueEncoded: ['o', 'privateKey', ['o']] }));
    expect(lost.warnings).toEqual([expect.stringMatching(/^indexedDB app\/keys: .*a Blob or a CryptoKey/)]);
    expect((await parseStorageState(withRecord({ key: 1, value: { settings: {} } }))).warnings).toEqual([]);
  });
});

describe('a sitemap', () => {
  const sitemap = `<?xml version="1.0" encoding="UTF-8"?>
    <urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:image="http://www.google.com/schemas/sitemap-image/1.1">
      <url><loc> ${ORIGIN}/a?x=1&amp;y=2 </loc><image:image><image:loc>${ORIGIN}/a.png</image:loc></image:image></url>
      <!-- <url><loc>${ORIGIN}/old</loc></url> -->
      <url><lastmod>2026-01-01</lastmod><loc><![CDATA[${ORIGIN}/b]]></loc></url>
    </urlset>`;

  it.each([
    ['plain', sitemap],
    ['after blank lines', `\n\n${sitemap}`],
    ['gzipped', gzipSync(sitemap)],
  ])('gives its pages, %s', async (_, content) => {
    expect(await readTextFile(write('sitemap.xml', content), parseUrlList)).toEqual([
      `${ORIGIN}/a?x=1&y=2`,
      `${ORIGIN}/b`,
    ]);
  });

  it.each([
    [sitemap.replace('&amp;', '&'), 'write each & as &amp;'],
    [sitemap.replace('</urlset>', ''), 'not valid XML at line 6'],
    [sitemap.replace(`${ORIGIN}/b`, 'ftp://example.com/'), 'line 5: "ftp://example.com/" is not an http'],
    ['<sitemapindex><sitemap><loc>https://a.example/1.xml</loc></sitemap></sitemapindex>', 'a sitemap index'],
    ['<!DOCTYPE html><html></html>', 'not a sitemap'],
    ['<urlset/>', 'holds no URL'],
  ])('says what is wrong with it (%#)', (content, cause) => {
    expect(() => parseUrlList(content)).toThrow(cause);
  });
});
