import { originOf } from '../../utils/model/site';
import type { AuditTab } from './tab';

/**
 * Goes to a page of a single-page app without loading it, which would empty its memory: by the app's own link, or
 * else as the Forward button would. False when the app did not follow.
 */
export async function followRoute(tab: AuditTab, url: string): Promise<boolean> {
  const { page } = tab;
  if (originOf(page.url()) !== originOf(url)) return false;
  const shown = (): Promise<string> =>
    tab.step('reading the route', () => page.evaluate(() => document.title + document.body?.innerText));
  const before = await shown();
  const hasLink = await tab.step('following a route', () =>
    page.evaluate((target) => {
      const link = [...document.links].find(
        (it) => it.href === target && !it.matches('[target]:not([target=_self]),[download]'),
      );
      // The answer must leave before the link can replace the document.
      setTimeout(() => {
        if (link) return link.click();
        if (target.split('#')[0] === location.href.split('#')[0]) return location.assign(target);
        history.pushState(history.state, '', target);
        dispatchEvent(new PopStateEvent('popstate', { state: history.state }));
      });
      return link !== undefined;
    }, url),
  );
  await tab.settle();
  return hasLink || (await shown()) !== before;
}
