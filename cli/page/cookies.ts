import { cookieMatchesHost, parseUrl, siteOf, siteOfHost } from '../../utils/model/site';
import type { Cookie } from '../../utils/model/snapshot';
import type { CdpSession, DriverCookie, DriverPage } from './driver';

/** The cookies that a page and its frames have, on any path, and those of the hosts that it has called. */
export function cookiesOf(
  pageUrl: string,
  frameUrls: string[],
  jar: DriverCookie[],
  calledHosts: string[] = [],
): Cookie[] {
  const pageSite = siteOf(pageUrl);
  const hosts = [pageUrl, ...frameUrls].map((url) => parseUrl(url)?.hostname ?? '').concat(calledHosts);
  return jar.flatMap(({ partitionKey: key, ...cookie }) => {
    const host = hosts.find((candidate) => cookieMatchesHost(cookie.domain, candidate));
    if (host === undefined) return [];
    const partition = typeof key === 'string' ? key : (key?.topLevelSite ?? key?.sourceOrigin);
    if (partition) return siteOf(partition) === pageSite ? { ...cookie, partitioned: true } : [];
    return siteOfHost(host) === pageSite || cookie.sameSite === 'None' ? cookie : [];
  });
}

/** Every cookie of the page's context, whatever its path or domain. */
export async function readJar(page: DriverPage): Promise<DriverCookie[]> {
  const playwright = page.context?.();
  // Playwright reports an unset SameSite as Lax. Chromium's own protocol tells them apart.
  if (playwright) return readThroughCdp(playwright.newCDPSession(page)).catch(() => playwright.cookies());
  // Puppeteer's contexts list their cookies since 23.10.
  return page.browserContext?.().cookies?.() ?? readThroughCdp(page.target?.().createCDPSession());
}

async function readThroughCdp(opening: Promise<CdpSession> | undefined): Promise<DriverCookie[]> {
  const session = await opening;
  if (!session) throw new Error('this driver cannot list cookies');
  try {
    return (await session.send('Network.getAllCookies')).cookies;
  } finally {
    await session.detach();
  }
}
