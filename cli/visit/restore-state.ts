import type { CookieData, Page } from 'puppeteer-core';
import { naming } from '../errors';
import restoreOrigin from '../in-page/restore-origin?in-page';
import type { SavedCookie, StorageState } from '../input/storage-state';
import { openEmptyPage } from './empty-page';

/** Takes the tab that is to be audited, before anything watches it: sessionStorage belongs to one tab. */
export async function restoreState(page: Page, { cookies, origins }: StorageState): Promise<void> {
  const context = page.browserContext();
  for (const cookie of cookies)
    await naming(`the cookie ${cookie.name}`, () => context.setCookie(toCookieData(cookie)));
  if (origins.length === 0) return;
  for (const saved of origins) {
    await naming(saved.origin, async () => {
      await openEmptyPage(page, new URL(saved.origin).origin);
      await page.evaluate(`${restoreOrigin}(${JSON.stringify(JSON.stringify(saved))})`);
    });
  }
  await page.goto('about:blank');
}

function toCookieData({
  partitionKey,
  _crHasCrossSiteAncestor,
  expires = -1,
  ...cookie
}: SavedCookie): CookieData {
  return {
    ...cookie,
    ...(expires >= 0 && { expires: Math.floor(expires) }),
    ...(partitionKey && {
      partitionKey: { sourceOrigin: partitionKey, hasCrossSiteAncestor: _crHasCrossSiteAncestor ?? true },
    }),
  };
}
