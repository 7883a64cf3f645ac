import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { BROWSER_NAMES } from '../../../../cli/browser/catalogue';
import { launchBrowser } from '../../../../cli/browser/launch';
import { readHar } from '../../../../cli/har/read-har';
import type { DriverPage } from '../../../../cli/page/driver';
import { observeTraffic } from '../../../../cli/page/traffic';
import { until } from '../../../../demo/until';
import { chrome } from '../../../../scripts/driver/chrome';
import { firefox } from '../../../../scripts/driver/firefox';
import type { WatchEvent } from '../../../../utils/model/event';
import { pagesOf, rulesOf, scratchFolder, tokenscope } from '../../../support/cli';
import { launchPlaywright, type Tab } from '../../../support/library-drivers';
import { fingerprint } from '../../../support/tokens';
import { Site } from '../site';
import { type Facts, factsIn } from './facts';
import { recordInChrome, recordInFirefox } from './har-recorders';
import { hasResponse, installProbe } from './probe';
import { FORM, SampleVisit } from './sample-visit';
import { testLaunchOptions } from '../../../support/launch-options';

// Only the build can bundle the command's Firefox add-on, which has its own test.
vi.mock('../../../../cli/add-on/relay', () => ({ workerTrafficOf: () => undefined }));

const scratch = scratchFolder();
let site: Site;
let visit: SampleVisit;
beforeAll(async () => void (site = await Site.start()));
afterAll(() => site.close());

/** `unseen` is what the browser does not show to this source. */
function expectVisit(events: WatchEvent[], unseen: Partial<Facts> = {}): void {
  expect(visit.hasSent304).toBe(true);
  expect(factsIn(events)).toEqual({ ...visit.facts, ...unseen });
}

/** Gives a function that waits for the events so far. */
async function followDriver(page: DriverPage): Promise<() => Promise<WatchEvent[]>> {
  const events: (WatchEvent | Promise<WatchEvent>)[] = [];
  await observeTraffic(page, (event) => void events.push(event), new AbortController().signal);
  return () => Promise.all(events);
}

const untilFetched = (events: () => Promise<WatchEvent[]>, url: string) =>
  until(`the driver's response from ${url}`, async () => hasResponse(await events(), url, 'fetch'));

async function expectAuditOf(har: string, tokens: string[]) {
  const run = await tokenscope(['audit', '--har', har, '--format', 'json']);
  const pages = pagesOf(run);
  expect(pages.map(({ url, status }) => [new URL(url).origin, status])).toEqual([
    [visit.origin, 'incomplete'],
  ]);
  expect(pages[0]!.tokens.map((token) => token.fingerprint).sort()).toEqual(tokens.map(fingerprint).sort());
  expect(rulesOf(pages[0]!)).toContain('token-in-url');
  for (const secret of [visit.session, visit.token, FORM.password])
    expect(run.stdout + run.stderr).not.toContain(secret);
  return pages[0]!.gaps.map(({ reason }) => reason).join('\n');
}

describe.each(BROWSER_NAMES)('one visit in %s', (name) => {
  const inChrome = (unseen: Partial<Facts>) => (name === 'chrome' ? unseen : {});
  const inFirefox = (unseen: Partial<Facts>) => (name === 'firefox' ? unseen : {});
  let heard: { webRequest: WatchEvent[]; DevTools: WatchEvent[] };
  let fromDriver: WatchEvent[];
  let har: { whole: string; sanitised?: string };

  beforeAll(async () => {
    const folder = join(scratch.folder, name);
    mkdirSync(folder);
    visit = new SampleVisit(site);
    const browser = await launchBrowser(
      name,
      testLaunchOptions(name, { chrome, firefox }[name].launchOptions),
    );
    const probe = await installProbe(name, browser, folder);
    const page = await browser.newPage();
    async function make(): Promise<void> {
      await probe.ready('devtools');
      const events = await followDriver(page);
      await visit.make(page, (url) =>
        Promise.all([untilFetched(events, url), probe.hasHeardOf(url, 'fetch')]),
      );
      fromDriver = await events();
      await probe.hasHeardOf(`${visit.origin}/controlled`, 'document');
    }
    har =
      name === 'chrome'
        ? await recordInChrome(page, make, folder)
        : { whole: await recordInFirefox(page, make, folder) };
    ({ heard } = probe);
    return async () => {
      await browser.close();
      await probe.close();
    };
  });

  test('through webRequest', () =>
    expectVisit(heard.webRequest, { responseBody: null, ...inChrome({ patch: null, delete: null }) }));

  test('through DevTools', () =>
    expectVisit(heard.DevTools, {
      setCookies: null,
      image: undefined,
      ...inChrome({ socket: undefined }),
      ...inFirefox({ workersOwn: undefined }),
    }));

  test('through Puppeteer', () => expectVisit(fromDriver, inFirefox({ workersOwn: undefined })));

  test('through the HAR of its Network panel', async () => {
    expectVisit((await readHar(har.whole)).events, inFirefox({ workersOwn: undefined }));
    expect(await expectAuditOf(har.whole, [visit.session, visit.token])).not.toContain('sensitive data');
  });

  if (name === 'chrome')
    test('a sanitised HAR is audited, and the report says how to export a whole one', async () => {
      expect(await expectAuditOf(har.sanitised!, [visit.token])).toContain(
        'Export HAR (with sensitive data)',
      );
    });
});

describe.each([
  { file: 'visit.zip', mode: 'full' },
  { file: 'visit.har', mode: 'minimal' },
] as const)('one visit in Playwright, recorded as $file in mode $mode', ({ file, mode }) => {
  const path = join(scratch.folder, file);
  let fromDriver: WatchEvent[];

  beforeAll(async () => {
    visit = new SampleVisit(site);
    const browser = await launchPlaywright();
    const context = await browser.newContext({ recordHar: { path, mode } });
    const page = await context.newPage();
    const events = await followDriver(page);
    await visit.make(page as unknown as Tab, (url) => untilFetched(events, url));
    fromDriver = await events();
    await context.close();
    return () => browser.close();
  });

  test('through its events', () => expectVisit(fromDriver));

  test('through its HAR', async () => {
    expectVisit((await readHar(path)).events);
    await expectAuditOf(path, [visit.session, visit.token]);
  });
});
