import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, Page } from 'puppeteer-core';
import type { AuditOptions } from '../../utils/config/options';
import type { PageReport } from '../../utils/model/report';
import { originOf, siteOf } from '../../utils/model/site';
import { redactUrl } from '../../utils/detect/redact';
import { now, within } from '../clock';
import { causeOf, naming } from '../errors';
import type { Script } from '../input/script';
import type { StorageState } from '../input/storage-state';
import { NO_SITE } from '../page/capture';
import { asDriverPage, isWebUrl } from '../page/driver';
import { PageWatch } from '../page/watch';
import { openEmptyPage } from './empty-page';
import { waitForUser } from './prompt';
import { restoreState } from './restore-state';

const QUIET_SECONDS = 0.75;
/** A page that polls is never quiet. */
const SETTLE_SECONDS = 10;
/** An app may store its token on a timer, with no traffic to wait for. */
const TOKEN_SECONDS = 3;
const PUPPETEER_SECONDS = 30;
const LAST_SCAN_SECONDS = 2;
const POLL_MS = 100;

export interface Plan extends AuditOptions {
  script?: Script;
  storageState?: StorageState;
  interactive?: boolean;
  /** Seconds for each step. */
  timeout: number;
}

/** Opens a page, signs in and out as planned, and reports on all that was seen. Throws when a step fails. */
export async function visit(context: BrowserContext, url: string, plan: Plan): Promise<PageReport> {
  const { script, storageState, interactive, timeout } = plan;
  const step = <Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> =>
    naming(name, () => within(timeout, Promise.resolve(work())));

  const page = await context.newPage();
  if (storageState) await step('restoring the storage state', () => restoreState(page, storageState));
  // Shorter than a step, since Puppeteer's own error says what a script was waiting for.
  page.setDefaultTimeout(Math.max(PUPPETEER_SECONDS, timeout / 2) * 1000);
  if (!interactive) answerDialogs(page);
  const lastStatus = trackStatus(page);
  const watch = await PageWatch.start(asDriverPage(page), plan);
  const settle = (): Promise<void> =>
    watch.waitForQuiet(QUIET_SECONDS, now() + Math.min(timeout, SETTLE_SECONDS));
  // Nobody sees the window, so this is the first clue to why a script got stuck.
  const sayWhere = (cause: unknown): never => {
    const { origin, pathname } = new URL(page.url());
    const status = lastStatus() >= 400 ? `, which answered with status ${lastStatus()}` : '';
    const where = isWebUrl(page.url()) ? redactUrl(origin + pathname) + status : 'no site';
    throw new Error(`${causeOf(cause)} (the tab was at ${where})`, { cause });
  };
  try {
    await step('loading', () => page.goto(url, { waitUntil: 'domcontentloaded', timeout: 0 }));
    await settle();
    if (script) await step('signing in', () => script.signIn(page)).catch(sayWhere);
    if (interactive) await waitForUser(page);
    if (script || interactive) await settle();
    if (lastStatus() >= 400) throw new Error(`the server answered with status ${lastStatus()}`);
    await step('scanning', () => watch.scan());
    if (await tokenComesLate(watch)) await settle();
    const signedInAt = page.url();
    if (!isWebUrl(signedInAt)) throw new Error(NO_SITE);

    const signedIn = watch.latest;
    if (script?.signOut) {
      await step('signing out', () => script.signOut?.(page)).catch(sayWhere);
      await step('scanning', () => watch.signedOut());
      if (originOf(page.url()) !== originOf(signedInAt)) {
        // The provider kept the tab, so the app's storage has not been read since.
        watch.expectBlankPage();
        await step('scanning', () => openEmptyPage(page, originOf(signedInAt)));
      }
    }
    const report = await step('scanning', () => watch.stop());
    return withAddresses(report, url, signedIn);
  } catch (cause) {
    // A script's failed assertion can quote a token that it has just seen stored.
    await within(LAST_SCAN_SECONDS, watch.scan()).catch(() => {});
    throw new Error(watch.redact(causeOf(cause)), { cause });
  } finally {
    watch.release();
  }
}

function withAddresses(report: PageReport, requested: string, signedIn: PageReport | null): PageReport {
  // Every page of a site may sign out to one address, which would not tell their reports apart.
  const { url } = signedIn && originOf(signedIn.url) === originOf(report.url) ? signedIn : report;
  return { ...report, url, ...(siteOf(url) !== siteOf(requested) && { requestedUrl: redactUrl(requested) }) };
}

async function tokenComesLate(watch: PageWatch): Promise<boolean> {
  // An anonymous session cookie is there from the start, and says nothing of what the app will store.
  const isStored = (): boolean =>
    watch.latest?.tokens.some(({ locations }) => locations.some(({ area }) => area !== 'cookie')) ?? false;
  if (isStored()) return false;
  const deadline = now() + TOKEN_SECONDS;
  while (!isStored() && now() < deadline) await sleep(POLL_MS);
  return isStored();
}

/** An open dialog stops the page's scripts, and ours. A script that listens for dialogs answers its own. */
function answerDialogs(page: Page): void {
  page.on('dialog', (dialog) => {
    if (page.listenerCount('dialog') > 1) return;
    (dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss()).catch(() => {});
  });
}

/** Gives the HTTP status of the document that the tab shows. */
function trackStatus(page: Page): () => number {
  let status = 0;
  page.on('response', (response) => {
    const request = response.request();
    if (request.isNavigationRequest() && request.frame() === page.mainFrame()) status = response.status();
  });
  return () => status;
}
