import browser, { type Cookies, type Tabs } from 'webextension-polyfill';
import { cookieMatchesHost, siteOf, siteOfHost } from '../../model/site';
import type { Cookie, Gap } from '../../model/snapshot';
import { webOriginOf } from '../web-url';
import { mayRead, type Page } from './page';

const SAME_SITE: Record<string, string> = { strict: 'Strict', lax: 'Lax', no_restriction: 'None' };

/** A private window and a container each have their own. */
async function storeOf(tab: Tabs.Tab): Promise<string> {
  if (tab.cookieStoreId) return tab.cookieStoreId;
  const stores = await browser.cookies.getAllCookieStores();
  const store = stores.find(({ tabIds }) => tab.id !== undefined && tabIds.includes(tab.id));
  if (!store) throw new Error('The tab has no cookie store.');
  return store.id;
}

/** Whether a frame of this host, inside a page of this site, has the cookie. */
function belongsTo(cookie: Cookies.Cookie, host: string, pageSite: string): boolean {
  if (!cookieMatchesHost(cookie.domain, host)) return false;
  const partition = cookie.firstPartyDomain || siteOf(cookie.partitionKey?.topLevelSite ?? '');
  if (partition) return partition === pageSite;
  return siteOfHost(host) === pageSite || cookie.sameSite === 'no_restriction';
}

function toCookie(cookie: Cookies.Cookie): Cookie {
  const { name, value, domain, path, httpOnly, secure } = cookie;
  return {
    ...{ name, value, domain, path, httpOnly, secure },
    expires: cookie.expirationDate ?? null,
    sameSite: SAME_SITE[cookie.sameSite] ?? null,
    partitioned: Boolean(cookie.partitionKey?.topLevelSite),
  };
}

/** Asks by site and filters here, since asking by URL misses other paths and partitioned cookies. */
async function cookiesOf(tab: Tabs.Tab, pageUrl: string, hosts: string[]): Promise<Cookie[]> {
  const query = {
    storeId: await storeOf(tab),
    partitionKey: {},
    // Firefox needs it under first-party isolation, and Chrome refuses it.
    ...(tab.cookieStoreId && { firstPartyDomain: null }),
  };
  const sites = [...new Set(hosts.map(siteOfHost))];
  const found = await Promise.all(sites.map((domain) => browser.cookies.getAll({ ...query, domain })));
  const pageSite = siteOf(pageUrl);
  return found
    .flat()
    .filter((cookie) => hosts.some((host) => belongsTo(cookie, host, pageSite)))
    .map(toCookie);
}

const missed = (reason: string): Gap[] => [{ area: 'cookie', cause: 'unreadable', reason }];

export interface CookieReading {
  cookies: Cookie[];
  gaps: Gap[];
}

/** The cookies of the page, of its frames and of `calledHosts`. */
export async function readCookies({ tab, url, frames }: Page, calledHosts: string[]): Promise<CookieReading> {
  try {
    const frameOrigins = frames.flatMap((frame) => webOriginOf(frame.url) ?? []);
    const hosts = [url, ...frameOrigins].map((each) => new URL(each).hostname);
    // The browser silently leaves out the cookies of a domain that the user has not allowed.
    const [cookies, seesParent] = await Promise.all([
      cookiesOf(tab, url, [...hosts, ...calledHosts]),
      mayRead(`${new URL(url).protocol}//${siteOf(url)}`),
    ]);
    return { cookies, gaps: seesParent ? [] : missed('There is no permission to read the parent domain.') };
  } catch {
    return { cookies: [], gaps: missed("The browser refused to list this tab's cookies.") };
  }
}
