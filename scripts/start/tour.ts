import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { BrowserName } from '../../cli/browser/catalogue';
import { PAGES, SECTIONS, type PageName } from '../../demo/pages';
import { startDemo, type Demo } from '../../demo/server';
import { refresh, signIn, signOut } from '../../demo/sign-in';
import { until } from '../../demo/until';
import type { PageReport } from '../../utils/model/report';
import { DEFAULT_SETTINGS } from '../../utils/model/settings';
import { render } from '../../components/report/render';
import { launchWithExtension, type Driver } from '../driver/driver';

/** Longer than the extension takes to notice a change and confirm a grade. */
const QUIET_MS = 1500;
const MAX_LOOKS = 10;

/** Signs in to each demo page, and prints what the extension makes of it. */
export async function printDemoGrades(name: BrowserName): Promise<void> {
  const demo = await startDemo();
  const driver = await launchWithExtension(name);
  try {
    const sites = Object.entries(PAGES)
      .filter(([, { embeds }]) => embeds === 'script')
      .map(([page]) => [demo.addresses.origin(page as PageName), { attribution: true }]);
    await driver.saveSettings({ ...DEFAULT_SETTINGS, sites: Object.fromEntries(sites) });
    for (const [heading, pages] of Object.entries(SECTIONS)) {
      console.log(`${heading}\n`);
      for (const page of Object.keys(pages) as PageName[]) {
        console.log(summary(PAGES[page].title, await visit(driver, demo, page)));
      }
    }
    console.log('docs/rules.md gives the reason and the fix for each rule.');
  } finally {
    await driver.close();
    await demo.close();
  }
}

export async function printGrade(name: BrowserName, url: string): Promise<void> {
  const driver = await launchWithExtension(name);
  try {
    console.log(render([await settledReport(driver, await driver.open(url))], 'text'));
  } finally {
    await driver.close();
  }
}

/** Takes the steps that bring out the page's own mistake. */
async function visit(driver: Driver, demo: Demo, name: PageName): Promise<PageReport> {
  const pattern = PAGES[name];
  const page = await driver.open(demo.url(name));
  // Only an open panel can read the provider's answers.
  const panel =
    pattern.client !== 'fetch' && pattern.refresh === 'rotated' ? null : await driver.openPanel(page);
  await signIn(page);
  await until(`a grade for ${name}`, async () => (await driver.badge(page)).text);
  if (pattern.refresh !== 'rotated') await refresh(page);
  if (pattern.logout === 'leaky' || !pattern.revokes) await signOut(page);
  const report = await settledReport(driver, page);
  await panel?.close();
  await page.close();
  return report;
}

/** A page that never stops changing gets its latest report. */
async function settledReport(driver: Driver, page: Page): Promise<PageReport> {
  let report = await driver.report(page);
  for (let look = 0; look < MAX_LOOKS; look++) {
    await sleep(QUIET_MS);
    const earlier = report;
    report = await driver.report(page);
    if (summary('', report) === summary('', earlier)) break;
  }
  return report;
}

function summary(title: string, { grade, score, findings, watch }: PageReport): string {
  const verdict = grade ? `${grade} ${String(score).padStart(3)}` : '-    ';
  const worstOfEachRule = findings.filter(
    ({ rule, severity }, index) =>
      severity !== 'info' && findings.findIndex((other) => other.rule === rule) === index,
  );
  const lines = worstOfEachRule.map(
    ({ severity, title, rule }) => `${severity.padEnd(8)}  ${title} (${rule})`,
  );
  if (watch?.logout) {
    const { survivors, revocationSeen } = watch.logout;
    lines.push(
      `After sign-out: ${survivors.length} left in storage, ${revocationSeen ? 'a' : 'no'} revocation request seen.`,
    );
  }
  return [`  ${verdict}  ${title}`, ...lines.map((line) => `         ${line}`), ''].join('\n');
}
