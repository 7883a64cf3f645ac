import { BROWSER_NAMES, BROWSERS } from '../../cli/browser/catalogue';
import { launchWithExtension, type Driver } from '../../scripts/driver/driver';
import { manyTokens, serveSites } from '../browser/ui/site';
import { median } from './measure';
import type { Row } from './row';

const MANY = 1000;
const FEW = 10;
const ROUNDS = 15;
const TARGET_MS = 100;

type Timings = Record<'filter' | 'select', number[]>;

/** Runs in the panel. Each time is from the event until the frame that shows its result has been drawn. */
async function timeActions(rounds: number): Promise<Timings> {
  const search = document.querySelector<HTMLInputElement>('input[type=search]')!;
  const rows = () => [...document.querySelectorAll<HTMLElement>('[data-token]')];
  const drawn = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  async function time(act: () => void, isDone: () => boolean): Promise<number> {
    const start = performance.now();
    act();
    do {
      await drawn();
      if (performance.now() - start > 10_000) throw new Error('The panel did not show the result.');
    } while (!isDone());
    return performance.now() - start;
  }

  const timings: Timings = { filter: [], select: [] };
  for (let round = 0; round < rounds; round++) {
    // Each query replaces every row of the last.
    const type = round % 2 === 0 ? 'id' : 'access';
    search.value = `.${type}_token`;
    const filter = () => search.dispatchEvent(new Event('input', { bubbles: true }));
    timings.filter.push(await time(filter, () => rows().every((row) => row.dataset.type === type)));
    const row = rows()[round % rows().length]!;
    const isOpen = () => document.querySelector(`[data-detail="${row.dataset.token}"]`) !== null;
    timings.select.push(await time(() => row.click(), isOpen));
  }
  return timings;
}

async function measure(driver: Driver, url: string, count: number): Promise<Timings> {
  const page = await driver.open(url);
  const panel = await driver.openPanel(page);
  await panel.waitFor(`[data-token-count="${count}"]`);
  await panel.click('[data-tab=tokens]');
  await panel.waitFor('[data-token]');
  const timings = await panel.evaluate(timeActions, ROUNDS);
  await panel.close();
  await page.close();
  return timings;
}

const ms = (time: number): string => `${Math.round(time)} ms`;

export async function benchPanel(): Promise<Row[]> {
  const sites = await serveSites();
  const rows: Row[] = [];
  try {
    for (const name of BROWSER_NAMES) {
      const driver = await launchWithExtension(name);
      try {
        const few = await measure(driver, sites.add(manyTokens(FEW)), FEW);
        const many = await measure(driver, sites.add(manyTokens(MANY)), MANY);
        for (const action of ['filter', 'select'] as const) {
          rows.push({
            work: `Panel with 1,000 tokens: ${action}, ${BROWSERS[name].label}`,
            measured: `${ms(median(many[action]))} (slowest of ${ROUNDS}: ${ms(Math.max(...many[action]))})`,
            baseline: `${ms(median(few[action]))} with ${FEW} tokens`,
            target: `within ${ms(TARGET_MS)}`,
            met: median(many[action]) <= TARGET_MS,
          });
        }
      } finally {
        await driver.close();
      }
    }
    return rows;
  } finally {
    await sites.close();
  }
}
