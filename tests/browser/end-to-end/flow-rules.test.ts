import type { Page } from 'puppeteer-core';
import { watch, type Watcher } from 'tokenscope';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../../../cli/browser/launch';
import { PASSWORD } from '../../../demo/accounts';
import { until } from '../../../demo/until';
import { serveFlows, type Flow } from './flow-provider';
import { worstSeverities } from './reports';

const FLOW_RULES = [
  'implicit-grant',
  'password-grant',
  'no-pkce',
  'no-state',
  'secret-in-browser',
  'refresh-token-not-rotated',
  'refresh-token-not-revoked',
  'silent-sign-in-after-logout',
];

type Step = (page: Page, flow: Flow, watcher: Watcher) => Promise<void>;

async function expectState(page: Page, expected: string): Promise<void> {
  const state = await until('the app', () =>
    page.evaluate(() => document.body.dataset.state !== 'busy' && document.body.dataset.state),
  );
  expect(state).toBe(expected);
}

async function press(page: Page, selector: string): Promise<void> {
  await page.locator(selector).click();
}

const signIn: Step = async (page, { passwordGrant }) => {
  if (!passwordGrant) await press(page, '#sign-in');
  await page.locator('[name=username]').fill('robin');
  await page.locator('[name=password]').fill(PASSWORD);
  await press(page, passwordGrant ? '#sign-in' : '#submit');
  await expectState(page, 'signed-in');
};

const refresh: Step = async (page) => {
  await press(page, '#refresh');
  await expectState(page, 'signed-in');
};

const signOut: Step = async (page, { endsSession, triesSilently }, watcher) => {
  await press(page, '#sign-out');
  if (endsSession) await press(page, '[name=logout]');
  await expectState(page, triesSilently && !endsSession ? 'signed-in' : 'signed-out');
  await watcher.signedOut();
};

/** The provider still knows the user, so it asks for nothing. */
const pressSignIn: Step = async (page) => {
  await press(page, '#sign-in');
  await expectState(page, 'signed-in');
};

/** What the app does differently from a careful one, what follows the sign-in, and each flow rule that fires. */
const TABLE: Record<string, [Partial<Flow>, Step[], Record<string, string>]> = {
  'a careful client': [{ revokes: true, endsSession: true }, [refresh, refresh, signOut], {}],
  'the implicit grant': [{ responseType: 'id_token token', pkce: false }, [], { 'implicit-grant': 'medium' }],
  'a hybrid flow with no access token in the URL': [{ responseType: 'code id_token' }, [], {}],
  'the password grant': [{ passwordGrant: true }, [], { 'password-grant': 'medium' }],
  'a state and no PKCE': [{ pkce: false }, [], { 'no-pkce': 'medium' }],
  'PKCE and no state': [{ state: false }, [], {}],
  'neither PKCE nor a state': [
    { pkce: false, state: false },
    [],
    { 'no-pkce': 'medium', 'no-state': 'medium' },
  ],
  'a request that the page pushes': [{ pushedBy: 'page' }, [], {}],
  'a request that a backend pushes': [{ pushedBy: 'backend' }, [], {}],
  'a pushed request whose code is redeemed with no verifier': [
    { pushedBy: 'backend', pkce: false },
    [],
    { 'no-pkce': 'medium' },
  ],
  'a client secret in the body': [{ secret: 'body' }, [], { 'secret-in-browser': 'critical' }],
  'a client secret as Basic credentials': [{ secret: 'header' }, [], { 'secret-in-browser': 'critical' }],
  'a refresh token that stays': [{ rotates: false }, [refresh], { 'refresh-token-not-rotated': 'critical' }],
  'a refresh token that stays, bound by DPoP': [{ rotates: false, dpop: true }, [refresh, refresh], {}],
  'a sign-out that only clears storage': [{}, [signOut], { 'refresh-token-not-revoked': 'low' }],
  'a sign-out that only revokes': [{ revokes: true }, [signOut], {}],
  "a sign-out that only ends the provider's session": [{ endsSession: true }, [signOut], {}],
  'a silent sign-in after the sign-out': [
    { revokes: true, triesSilently: true },
    [signOut],
    { 'silent-sign-in-after-logout': 'medium' },
  ],
  'a silent sign-in that the provider refuses': [{ endsSession: true, triesSilently: true }, [signOut], {}],
  'a user who signs in again': [{ revokes: true }, [signOut, pressSignIn], {}],
};

const CASES = Object.entries(TABLE).map(([name, [differences, steps, expected]]) => {
  const flow: Flow = { responseType: 'code', pkce: true, state: true, rotates: true, ...differences };
  return { name, flow, steps, expected };
});

const server = await serveFlows(CASES.map(({ flow }) => flow));
const browser = await launchBrowser('chrome');
afterAll(async () => {
  await browser.close();
  await server.close();
});

test.for(CASES.map((each) => [each.name, each] as const))(
  'against oidc-provider: %s',
  async ([, { flow, steps, expected }], { onTestFinished }) => {
    const context = await browser.createBrowserContext();
    onTestFinished(() => context.close());
    const page = await context.newPage();
    const watcher = await watch(page);
    await page.goto(server.url(flow));
    for (const step of [signIn, ...steps]) await step(page, flow, watcher);
    const report = await watcher.stop();

    expect({ signIn: report.signIn, fired: worstSeverities(report, FLOW_RULES) }).toEqual({
      signIn: 'seen',
      fired: expected,
    });
    expect(report.tokens.map(({ type }) => type)).toContain('access');
  },
);
