import type { Page } from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { listenOnLoopback, type LoopbackServer } from '../../../demo/http';
import { until } from '../../../demo/until';
import { launchWithExtension, type Driver } from '../../../scripts/driver/driver';
import { inspect } from '../../../utils/audit';
import type { PageReport } from '../../../utils/model/report';
import type { Snapshot } from '../../../utils/model/snapshot';
import { loadCases, sha256 } from '../../corpus/cases';
import { setCookieHeaders, writeStorage } from './write-storage';
import { usually } from '../../support/full-run';
import { testLaunchOptions } from '../../support/launch-options';

type Case = Snapshot & {
  expected: { value: string; type: string; alsoType?: string; area: string; key: string }[];
};

/** The engine's tests run every case. These hold what a browser could change on the way: records, keys, cookies and UTF-16. */
const SAMPLE =
  /django|chunked|amplify-ssr|auth0-dpop|dexie|firebase-(indexeddb|installations)|idb-keyval|lz-string|msal-v5-(local-encrypted|session\.)|posthog/;

const CASES = new Map<string, Case>(
  loadCases('corpus')
    .filter(({ file }) => SAMPLE.test(file))
    .map(({ file, ...testCase }) => [file.replace('.json', ''), testCase]),
);

function tokensOf({ tokens }: PageReport): object {
  return Object.fromEntries(
    tokens.map(({ fingerprint, type, format, locations }) => [
      fingerprint,
      { type, format, locations: locations.map(({ place, key, path }) => `${place} ${key} ${path}`).sort() },
    ]),
  );
}

describe.each(usually(['firefox'], BROWSER_NAMES))("the corpus in %s's storage", (browser) => {
  let server: LoopbackServer;
  let driver: Driver;
  let page: Page;

  beforeAll(async () => {
    server = await listenOnLoopback(({ hostname, pathname }) => {
      const snapshot = pathname === '/write' && CASES.get(hostname.replace('.localhost', ''));
      return {
        headers: snapshot ? { 'set-cookie': setCookieHeaders(snapshot) } : {},
        // With no sign of a user, a session cookie that a page load sets is a guest's.
        body: '<title>Case</title><button>Sign out</button>',
      };
    });
    driver = await launchWithExtension(browser, testLaunchOptions(browser));
    page = await driver.open(`http://localhost:${server.port}/`);
  });

  afterAll(async () => {
    await driver?.close();
    await server?.close();
  });

  test.each([...CASES])('%s', async (name, testCase) => {
    const url = `http://${name}.localhost:${server.port}/`;
    await page.goto(`${url}write`);
    await page.evaluate(writeStorage, testCase);
    // The very first report on a new document must be right, also where the right answer is "nothing".
    await page.goto(url);
    const report = await until(`a report on ${url}`, async () => {
      const { report } = await driver.tabView(page);
      return report?.url === url && report;
    });

    expect(report.gaps).toEqual([]);
    expect(tokensOf(report)).toEqual(tokensOf(inspect(testCase, {}).report));
    for (const { value, type, alsoType, area, key } of testCase.expected) {
      // A session cookie may be fingerprinted with or without its quotes, so its name stands for it.
      const token = report.tokens.find(({ fingerprint, locations }) =>
        type === 'session' && area === 'cookie'
          ? locations.some((location) => location.area === area && location.key === key)
          : fingerprint === sha256(value),
      );
      expect([type, alsoType ?? type], `the ${type} token at ${key}`).toContain(token?.type);
    }
  });
});
