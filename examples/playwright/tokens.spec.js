// Audits many sites, split over machines by Playwright Test:
//   SITES="<url> <url>" npx playwright test --shard 1/2
//   SITES="<url> <url>" npx playwright test --shard 2/2
//   npx tokenscope report token-reports/*.json --format html --output tokens.html
import { mkdir, writeFile } from 'node:fs/promises';
import { test } from '@playwright/test';
import { render, watch } from 'tokenscope';
import { expect } from 'tokenscope/playwright';

const sites = process.env.SITES?.match(/\S+/g);
if (!sites) throw new Error('Set SITES to the URLs to audit, separated by spaces.');

// These steps are the demo site's.
async function signIn(page) {
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.getByRole('button', { name: 'Robin Example' }).click();
  await page.locator('[data-state="signed-in"]').waitFor();
}

for (const url of sites) {
  test(`${url} keeps its tokens safely`, async ({ page }, { testId }) => {
    const watcher = await watch(page);
    await page.goto(url);
    await signIn(page);
    const report = await watcher.stop();

    // Not under test-results, which each shard empties when it starts.
    await mkdir('token-reports', { recursive: true });
    await writeFile(`token-reports/${testId}.json`, render([report], 'json'));
    await expect(report).toPassTokenAudit({ requireToken: true });
  });
}
