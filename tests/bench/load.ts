import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { json, script, type Reply } from '../../demo/http';
import { COLLECTOR_SCRIPT } from '../../utils/extension/scripts';
import type { Site } from '../browser/core/site';
import { LABELS, median, milliseconds, withPair } from './measure';
import type { Row } from './row';

const WARM_UP = 3;
const ROUNDS = 30;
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
  // Work that follows one load must not fall into the next.
  await sleep(600);
  return page.evaluate(`performance.getEntriesByType('navigation')[0].loadEventStart`) as Promise<number>;
}

export function benchLoad(name: BrowserName): Promise<Row[]> {
  return withPair(name, async (bare, extended, site) => {
    const url = ordinaryPage(site);
    const sides = [
      { page: await bare.open(url), times: [] as number[] },
      { page: await extended.open(url), times: [] as number[] },
    ];
    for (let round = -WARM_UP; round < ROUNDS; round++) {
      for (const { page, times } of round % 2 === 0 ? sides : sides.toReversed()) {
        const time = await loadTime(page, `${url}?visit=${round}`);
        if (round >= 0) times.push(time);
      }
    }
    // The figure means nothing unless the extension was at work.
    await extended.report(sides[1]!.page);
    const [without = 0, measured = 0] = sides.map(({ times }) => median(times));
    const percent = (measured / without - 1) * 100;
    const { size } = await stat(new URL(`../../.output/${name}-mv3/${COLLECTOR_SCRIPT}`, import.meta.url));
    return [
      {
        work: `Load of an ordinary page, ${LABELS[name]}`,
        measured: `${milliseconds(measured)}, ${percent >= 0 ? '+' : ''}${percent.toFixed(1)}%`,
        baseline: `${milliseconds(without)} with no extension`,
        target: 'within 2%',
        met: percent <= 2,
      },
      {
        work: `Script in a frame with nothing stored, ${LABELS[name]}`,
        measured: `${size.toLocaleString('en')} bytes`,
        baseline: 'none',
        target: 'at most 15,000 bytes',
        met: size <= 15_000,
      },
    ];
  });
}
