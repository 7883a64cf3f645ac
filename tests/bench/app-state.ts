// The longest task that the automatic scans after a sign-in make, on a page with a large app state.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { json, script } from '../../demo/http';
import { until } from '../../demo/until';
import type { Driver } from '../../scripts/driver/driver';
import { fillDatabase } from '../browser/core/databases';
import type { Site } from '../browser/core/site';
import { accessToken } from '../support/tokens';
import { LABELS, median, milliseconds, withBrowser } from './measure';
import type { Row } from './row';
import { longestStall, stallRow } from './stall';

const ROUNDS = 3;
/** Long enough for the readings that follow up on the first. */
const FOLLOW_UP_MS = 6000;

const APP = `
  const order = (n) => ({ id: crypto.randomUUID(), title: 'Order ' + n, tags: ['new', 'paid'], price: { amount: n, currency: 'EUR' } });
  const orders = Array.from({ length: 30000 }, (_, n) => order(n));
  window.store = { orders, byId: Object.fromEntries(orders.map((each) => [each.id, each])), session: {} };
  localStorage.setItem('persist:root', JSON.stringify(orders.slice(0, 10000)));
  history.replaceState({ orders: orders.slice(0, 2000) }, '');
  async function signIn() {
    const body = JSON.stringify({ user: 'robin', password: 'fictional-Lantern-41' });
    const { token } = await (await fetch('/login', { method: 'POST', body })).json();
    store.session.accessToken = token;
    await fetch('/api', { headers: { authorization: 'Bearer ' + token } });
  }`;

function markup(): string {
  const ids = Array.from({ length: 10_000 }, () => randomUUID());
  const inline = ids.map((id, n) => ({
    id,
    title: `Order ${n}`,
    note: 'Leave it at the front desk. '.repeat(5),
  }));
  const rows = ids
    .slice(0, 4000)
    .map(
      (id) => `<li data-id="${id}"><a href="/orders/${id}"><b>Order</b></a><i>paid</i><button>Edit</button>`,
    );
  return `<ul>${rows.join('')}</ul><script id="state" type="application/json">${JSON.stringify(inline)}</script><script src="/app.js"></script>`;
}

async function openApp(driver: Driver, site: Site): Promise<Page> {
  const origin = site.newOrigin();
  site.serve(`${origin}/app.js`, script(APP));
  site.serve(`${origin}/login`, json({ token: accessToken() }));
  const page = await driver.open(site.page(markup(), {}, `${origin}/`));
  await fillDatabase(page, 'orders', 5000);
  await sleep(2000);
  return page;
}

/** The B shows that the token was found on the global. */
async function signIn(driver: Driver, page: Page): Promise<void> {
  await page.evaluate('signIn()');
  await until('the grade', async () => (await sleep(500), (await driver.badge(page)).text === 'B'));
  await sleep(FOLLOW_UP_MS);
}

export function benchAppState(name: BrowserName): Promise<Row[]> {
  return withBrowser(name, async (driver, site) => {
    const [idle, stalls]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const page = await openApp(driver, site);
      idle.push(await longestStall(driver, page, () => sleep(1000)));
      stalls.push(await longestStall(driver, page, () => signIn(driver, page)));
      const { status } = await driver.report(page);
      if (status !== 'complete') throw new Error(`The scan of the app's state is ${status}.`);
      await page.close();
    }
    const work = `automatic scans of a signed-in page with 90,000 objects, 20,000 elements and 3 MB of JSON, ${LABELS[name]}`;
    const baseline = `${milliseconds(median(idle))} before the sign-in; rounds of ${stalls.map(milliseconds).join(', ')}`;
    return [stallRow(work, median(stalls), baseline)];
  });
}
