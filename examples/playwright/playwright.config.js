import { defineConfig } from '@playwright/test';

export default defineConfig({
  // Lets --shard split the tests of one file.
  fullyParallel: true,
  timeout: 90_000,
  // Without the variable, Playwright uses the browser that it installed.
  use: { launchOptions: { executablePath: process.env.TOKENSCOPE_CHROME } },
});
