// Times the command on live pages, from the start of its process to its end.
import { execFile, execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { BrowserName } from '../../cli/browser/catalogue';
import { findBrowser } from '../../cli/browser/find';
import { listenOnLoopback } from '../../demo/http';
import { chromeArgs } from '../../cli/browser/launch';
import type { Report } from '../../utils/model/report';
import { storing } from '../support/page-parts';
import { descendants } from '../support/processes';
import { opaqueToken } from '../support/tokens';
import { LABELS, median, milliseconds } from './measure';
import type { Row } from './row';

const BIN = fileURLToPath(new URL('../../dist/bin.js', import.meta.url));
const BARE_LOOP = fileURLToPath(new URL('bare-loop.js', import.meta.url));
const ROUNDS = 3;
const FEW = 20;
const MANY = 200;

const node = (args: string[]) => promisify(execFile)(process.execPath, args, { maxBuffer: Infinity });
const hasToken = (index: number): boolean => index % 4 !== 0;

/** Three pages in four store a token. `onPage` hears of each before it is served. */
async function withPages<T>(
  count: number,
  work: (urls: string[]) => Promise<T>,
  onPage?: (index: number) => void,
) {
  const site = await listenOnLoopback(({ pathname }) => {
    const index = Number(pathname.slice(1));
    if (Number.isNaN(index)) return { status: 204 };
    onPage?.(index);
    return { body: `<!doctype html><h1>Page ${index}</h1>${hasToken(index) ? storing(opaqueToken()) : ''}` };
  });
  try {
    return await work(Array.from({ length: count }, (_, index) => `http://localhost:${site.port}/${index}`));
  } finally {
    await site.close();
  }
}

async function audit(name: BrowserName, urls: string[]): Promise<void> {
  const { stdout } = await node([
    BIN,
    'audit',
    ...urls,
    `--browser=${name}`,
    '--format=json',
    '--fail-on=none',
  ]);
  const { pages } = JSON.parse(stdout) as Report;
  if (pages.some(({ tokens }, index) => tokens.length !== Number(hasToken(index))))
    throw new Error('The audit missed a token.');
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function benchLive(name: BrowserName): Promise<Row[]> {
  return withPages(FEW, async (urls) => {
    // The same flags as the command's, since they halve what Chrome spends on a page.
    const args = name === 'chrome' ? chromeArgs() : [];
    const options = JSON.stringify({ browser: name, executablePath: findBrowser(name), args });
    const times = { ours: [] as number[], bare: [] as number[] };
    for (let round = 0; round < ROUNDS; round++) {
      times.bare.push(await timeOf(() => node([BARE_LOOP, options, ...urls])));
      times.ours.push(await timeOf(() => audit(name, urls)));
    }
    const [ours, bare] = [median(times.ours), median(times.bare)];
    return [
      {
        work: `The command on ${FEW} simple pages, ${LABELS[name]}`,
        measured: `${milliseconds(ours)}, ${(ours / bare).toFixed(2)}×`,
        baseline: `${milliseconds(bare)} for a bare Puppeteer loop`,
        target: 'at most 1.5×',
        met: ours <= 1.5 * bare,
      },
    ];
  });
}

/** Of the command and its browser together. */
function residentMegabytes(): number {
  const sizes = execFileSync('ps', ['-o', 'rss=', '-p', descendants(process.pid).join()], {
    encoding: 'utf8',
  });
  return sizes.split('\n').reduce((sum, size) => sum + Number(size), 0) / 1024;
}

/** Compares the second quarter of a long run with the last. The first holds the browser's start. */
export async function benchManyPages(name: BrowserName): Promise<Row[]> {
  const quarter = MANY / 4;
  const times: number[] = [];
  const sizes: number[][] = [[], [], [], []];
  function onPage(index: number): void {
    times[index] = performance.now();
    if (index % 5 === 0) sizes[Math.floor(index / quarter)]!.push(residentMegabytes());
  }
  const total = await withPages(MANY, (urls) => timeOf(() => audit(name, urls)), onPage);
  const pace = (end: number): number => (times[end - 1]! - times[end - 1 - quarter]!) / quarter;
  const [earlyPace, latePace] = [pace(2 * quarter), pace(MANY)];
  const [earlySize, lateSize] = [median(sizes[1]!), median(sizes[3]!)];
  const early = `in pages ${quarter + 1} to ${2 * quarter}`;
  return [
    {
      work: `Time for each of the last ${quarter} of ${MANY} pages, ${LABELS[name]}`,
      measured: `${milliseconds(latePace)}; ${milliseconds(total)} in all`,
      baseline: `${milliseconds(earlyPace)} ${early}`,
      target: 'within 20%',
      met: latePace <= 1.2 * earlyPace,
    },
    {
      work: `Memory of the command and its browser in those pages, ${LABELS[name]}`,
      measured: `${Math.round(lateSize)} MB`,
      baseline: `${Math.round(earlySize)} MB ${early}`,
      target: 'within 20%',
      met: lateSize <= 1.2 * earlySize,
    },
  ];
}
