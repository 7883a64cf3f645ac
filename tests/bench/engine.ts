import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type * as Engine from '../../utils/audit';
import { jwt, NOW, PAGE, type Stored, uuid } from '../unit/support/build';
import { median } from './measure';
import type { Row } from './row';

const MB = 1024 * 1024;
const BARE_JWT = /eyJ[\w-]+\.eyJ[\w-]+\.[\w-]*/g;
const WORDS =
  'quarterly report draft meeting notes travel budget garden photo review project plan winter recipe'.split(
    ' ',
  );
const ITEMS_PER_KILOBYTE = 5;

function item(index: number) {
  const title = [1, 3, 7, 11].map((step) => WORDS[(index * step + step) % WORDS.length]).join(' ');
  const hash = createHash('sha256').update(String(index)).digest('hex');
  return {
    id: uuid(String(index)),
    title,
    hash,
    rank: index % 97,
    done: index % 3 === 0,
    tags: [WORDS[index % 5]],
  };
}

/** Entries of app data that add up to this size, each with what `extra` gives it. */
function entries(megabytes: number, kilobytes: number, extra: (index: number) => object) {
  const length = ITEMS_PER_KILOBYTE * kilobytes;
  const list: object[] = [];
  for (let size = 0, index = 0; size < megabytes * MB; index++) {
    const items = Array.from({ length }, (_, at) => item(index * length + at));
    list.push({ items, ...extra(index) });
    size += JSON.stringify(list.at(-1)).length;
  }
  return list;
}

/** A text that comes from parsing is flat, as a browser's is. */
const flat = (value: unknown) => JSON.parse(JSON.stringify(value));

const LAYOUTS: Record<string, (list: object[]) => { stored: Stored; texts: string[] }> = {
  'all in one value': (list) => {
    const state = flat(JSON.stringify(list));
    return { stored: { localStorage: { state } }, texts: [state] };
  },
  'a value each': (list) => {
    const localStorage = flat(
      Object.fromEntries(list.map((entry, index) => [`page:${index}`, JSON.stringify(entry)])),
    );
    return { stored: { localStorage }, texts: Object.values(localStorage) };
  },
  'a record each': (list) => {
    const text = flat(JSON.stringify(list.map((value, key) => ({ key, value }))));
    return {
      stored: { indexedDB: [{ name: 'app', stores: [{ name: 'pages', records: JSON.parse(text) }] }] },
      texts: [text],
    };
  },
};

/** The median time of each job, in milliseconds. They take turns, so that a busy moment slows them alike. */
function race(rounds: number, jobs: (() => unknown)[]) {
  const times = jobs.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    jobs.forEach((job, index) => {
      const start = performance.now();
      job();
      times[index]!.push(performance.now() - start);
    });
  }
  return times.map(median);
}

const CONTENTS = {
  'one token': {
    target: 1,
    tokens: () => 1,
    extra: (index) => (index === 2000 ? { access_token: jwt() } : {}),
  },
  'a token in every entry': {
    target: 3,
    tokens: (count) => count,
    extra: (index) => ({ access_token: jwt({ jti: index }) }),
  },
  'a look-alike in every entry': {
    target: 3,
    tokens: () => 0,
    extra: (index) => ({ nextPageToken: uuid(`c${index}`) }),
  },
};

/** The engine in one bundle, as it ships. tsx would name each closure as it is made, which no build does. */
async function bundledEngine(): Promise<typeof Engine> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../../utils/audit.ts', import.meta.url))],
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0]!.contents).toString('base64')}`);
}

function engineJobs(
  { inspect }: typeof Engine,
  megabytes: number,
  content: string,
  layout: string,
  kilobytes = 1,
) {
  const { extra, tokens } = CONTENTS[content];
  const list = entries(megabytes, kilobytes, extra);
  const { stored, texts } = LAYOUTS[layout]!(list);
  const audit = () => {
    const { report } = inspect({ url: PAGE, capturedAt: NOW, ...stored }, {});
    if (report.tokens.length !== tokens(list.length) || report.gaps.length > 0)
      throw new Error(`The audit of ${content} in ${layout} is wrong.`);
  };
  return [
    audit,
    () => texts.map((text) => JSON.parse(text)),
    () => texts.map((text) => text.match(BARE_JWT)),
  ];
}

export async function benchEngine(): Promise<Row[]> {
  const engine = await bundledEngine();
  const works = [
    [5, 'one token', 1],
    [50, 'one token', 1],
    [5, 'a look-alike in every entry', 1],
    [5, 'a token in every entry', 10],
    [5, 'a token in every entry', 1],
  ] as const;
  return works.flatMap(([megabytes, content, kilobytes]) =>
    Object.keys(LAYOUTS).map((layout) => {
      const jobs = engineJobs(engine, megabytes, content, layout, kilobytes);
      const [audit, parse, regex] = race(megabytes > 5 ? 5 : 15, jobs) as [number, number, number];
      const { target } = CONTENTS[content];
      return {
        work: `Audit of ${megabytes} MB, ${content}; ${kilobytes} KB entries, ${layout}`,
        measured: `${audit.toFixed(0)} ms, ${(audit / parse).toFixed(2)}×`,
        baseline: `JSON.parse ${parse.toFixed(0)} ms; JWT regex ${regex.toFixed(1)} ms`,
        target: `${target}×`,
        met: audit <= target * parse,
      };
    }),
  );
}
