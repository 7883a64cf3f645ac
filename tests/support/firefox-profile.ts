// Half of Firefox's start goes into setting up a profile, so the browser tests do that once and copy it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { launchBrowser } from '../../cli/browser/launch';

declare module 'vitest' {
  interface ProvidedContext {
    /** A profile that has seen no site and no extension. Copies beside it are removed with it. */
    firefoxProfile: string;
  }
}

export async function setup(project: TestProject): Promise<() => void> {
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-profiles-'));
  const userDataDir = mkdtempSync(join(folder, 'profile'));
  const browser = await launchBrowser('firefox', { userDataDir });
  await browser.newPage();
  await browser.close();
  project.provide('firefoxProfile', userDataDir);
  return () => rmSync(folder, { recursive: true, force: true });
}
