import { siteOf } from '../../utils/model/site';
import type { Cookie } from '../../utils/model/snapshot';
import type { CdpSession, DriverCookie, DriverPage } from './driver';

/** Leaves out the cookies of other sites' partitions. */
export function inPartitionOf(pageUrl: string, cookies: DriverCookie[]): Cookie[] {
  return cookies.flatMap(({ partitionKey: key, ...cookie }) => {
    const topLevel = typeof key === 'string' ? key : (key?.topLevelSite ?? key?.sourceOrigin);
    if (!topLevel) return cookie;
    return siteOf(topLevel) === siteOf(pageUrl) ? { ...cookie, partitioned: true } : [];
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
