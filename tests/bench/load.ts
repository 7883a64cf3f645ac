import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { json, script, type Reply } from '../../demo/http';
import type { Driver } from '../../scripts/driver/driver';
import { COLLECTOR_SCRIPT } from '../../utils/extension/scripts';
import type { Site } from '../browser/core/site';
import { withBareListener } from './bare-listener';
import { LABELS, median, milliseconds, withBrowser, withPair } from './measure';
import type { Row } from './row';

const WARM_UP = 3;
const ROUNDS = 30;
/** A browser has chores after its start. */
const SETTLE_MS = 8000;
/** Work that follows one load must not fall into the next. */
const REST_MS = 900;
const PERCENT = new Intl.NumberFormat('en', {
  style: 'percent',
  signDisplay: 'always',
  minimumFractionDigits: 1,
});
/** A fast connection's round trip. */
const LATENCY_MS = 20;

/** An article with 3,000 elements, 10 scripts, 20 images, 3 API calls and a frame of another site. */
function ordinaryPage(site: Site): string {
  const origin = site.newOrigin();
  const serve = (url: string, reply: Reply): string => site.serve(url, () => sleep(LATENCY_MS, reply));
  const repeat = (count: number, make: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => make(index)).join('');
  const code = (index: number): string =>
    repeat(
      300,
      (n) => `function f${index}_${n}(a) { return [a, ${n}].map(String).join(); } f${index}_${n}(1);\n`,
    );
  const picture = {
    type: 'image/svg+xml',
    body: '<svg xmlns="http://www.w3.org/2000/svg"><circle r="40"/></svg>',
  };
  const body = [
    `<!doctype html><title>Article</title><script>localStorage.setItem('theme', 'dark')</script>`,
    repeat(
      10,
      (index) => `<script defer src="${serve(`${origin}/${index}.js`, script(code(index)))}"></script>`,
    ),
    repeat(3, (index) => `<script>fetch('${serve(`${origin}/api/${index}`, json({ index }))}')</script>`),
    repeat(20, (index) => `<img src="${serve(`${origin}/${index}.svg`, picture)}" width="80" height="80">`),
    `<iframe src="${serve(`${site.newOrigin()}/`, { body: '<p>Widget' })}"></iframe>`,
    repeat(
      1000,
      (index) => `<p>Paragraph <b>${index}</b> of an <a href="#${index}">ordinary</a> article.</p>`,
    ),
  ].join('');
  return serve(`${origin}/`, { body });
}

async function loadTime(page: Page, url: string): Promise<number> {
  await page.goto(url);
  await sleep(REST_MS);
  return page.evaluate(`performance.getEntriesByType('navigation')[0].loadEventStart`) as Promise<number>;
}

/** The median time in each page. They take turns, and each round begins with another. */
async function loadTimes(pages: Page[], url: string): Promise<number[]> {
  const times = pages.map((): number[] => []);
  await sleep(SETTLE_MS);
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (let turn = 0; turn < pages.length; turn++) {
      const index = (round + turn) % pages.length;
      times[index]!.push(await loadTime(pages[index]!, `${url}?visit=${round}`));
    }
  }
  return times.map((each) => median(each.slice(WARM_UP)));
}

async function measure(site: Site, bare: Driver, listening: Driver, extended: Driver): Promise<Row[]> {
  const { name } = extended;
  const url = ordinaryPage(site);
  const pages = [await bare.open(url), await listening.open(url), await extended.open(url)];
  const [without = 0, floor = 0, measured = 0] = await loadTimes(pages, url);
  // The figure means nothing unless the extension was at work.
  await extended.report(pages[2]!);
  const change = (time: number): string => PERCENT.format(time / without - 1);
  const { size } = await stat(new URL(`../../.output/${name}-mv3/${COLLECTOR_SCRIPT}`, import.meta.url));
  return [
    {
      work: `Load of an ordinary page, ${LABELS[name]}`,
      measured: `${milliseconds(measured)}, ${change(measured)}`,
      baseline: `${milliseconds(without)} with no extension; ${change(floor)} with an empty listener`,
      target: 'within 2%',
      met: measured <= without * 1.02,
    },
    {
      work: `Script in a frame with nothing stored, ${LABELS[name]}`,
      measured: `${size.toLocaleString('en')} bytes`,
      baseline: 'none',
      target: 'at most 15,000 bytes',
      met: size <= 15_000,
    },
  ];
}

export function benchLoad(name: BrowserName): Promise<Row[]> {
  return withPair(name, (bare, extended, site) =>
    withBrowser(
      name,
      (listening) => withBareListener(listening, () => measure(site, bare, listening, extended)),
      { install: false },
    ),
  );
}
