// For `tokenscope audit <url> --script sign-in.mjs`. These selectors are the demo site's.
// `page` is a Puppeteer page that already shows the URL.

export default async function signIn(page) {
  await page.locator('#sign-in').click();
  await page.locator('button[value="u-1001"]').click();
  await page.waitForSelector('[data-state="signed-in"]');

  // Rotation shows only when the app refreshes its tokens.
  await page.locator('#refresh').click();
  await page.waitForSelector('[data-state="signed-in"]');
}

// Optional. The audit then checks which tokens survive.
export async function signOut(page) {
  await page.locator('#sign-out').click();
  await page.locator('button[name="logout"]').click();
  await page.waitForSelector('[data-state="signed-out"]');
}
