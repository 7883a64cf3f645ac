import { afterAll, beforeEach, expect, it } from 'vitest';
import { listenOnLoopback } from '../../../demo/http';
import { scratchFolder } from '../../support/cli';
import { storing } from '../../support/page-parts';
import { opaqueToken } from '../../support/tokens';
import { descendants, processes } from '../../support/processes';
import { IS_FULL_RUN } from '../../support/full-run';
import { finished, outcomes, runAudit, startAudit } from './run-audit';

const { write } = scratchFolder();
const requested: string[] = [];
const site = await listenOnLoopback(({ pathname }) => {
  requested.push(pathname);
  return pathname.startsWith('/silent') ? null : { body: storing(opaqueToken()) };
});
afterAll(() => site.close());
beforeEach(() => void (requested.length = 0));

const inTurn = (...paths: string[]): string[] => [
  ...paths.map((path) => `http://localhost:${site.port}${path}`),
  '--concurrency=1',
];
const untilRequested = (path: string) => expect.poll(() => requested, { timeout: 90_000 }).toContain(path);

it.each([
  ['chrome', 'SIGINT', 130],
  [IS_FULL_RUN ? 'firefox' : 'chrome', 'SIGTERM', 143],
] as const)('keeps the finished pages when %s crashes, and after %s', async (browser, signal, status) => {
  const running = startAudit(browser, inTurn('/first', '/silent-1', '/second', '/silent-2', '/third'));
  await untilRequested('/silent-1');
  const crashed = descendants(running.child.pid!);
  process.kill(crashed[0]!, 'SIGKILL');
  await untilRequested('/silent-2');
  const started = [...crashed, ...descendants(running.child.pid!)];
  running.child.kill(signal);

  const run = await finished(running);
  const interrupted = `the run was interrupted by ${signal}`;
  expect(outcomes(run)).toEqual([
    'complete',
    'the browser crashed or was closed',
    'complete',
    interrupted,
    interrupted,
  ]);
  expect(run.status).toBe(status);
  await expect.poll(() => [...processes().keys()].filter((pid) => started.includes(pid))).toEqual([]);
});

it('goes on after a tab has crashed, and keeps the finished pages when a script throws outside its promise', async () => {
  const script = `export default async (page, { url }) => {
    if (url.endsWith('/crash')) await page.goto('chrome://crash').catch(() => new Promise(() => {}));
    if (url.endsWith('/stray')) await new Promise(() => setTimeout(() => { throw new Error('too late'); }));
  }`;
  const urls = inTurn('/crash', '/first', '/stray', '/second');
  const run = await runAudit('chrome', [...urls, '--script', write('stray.mjs', script)]);
  const interrupted = 'the run was interrupted by an error';
  expect(outcomes(run)).toEqual([
    expect.stringContaining('the tab crashed'),
    'complete',
    interrupted,
    interrupted,
  ]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('error: too late') });
});
