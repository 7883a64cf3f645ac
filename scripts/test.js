import { spawnSync } from 'node:child_process';
import { fail, npm, setUp } from './setup.js';

const CHECKS = ['lint', 'typecheck', 'test:unit', 'test:browser'];

if (process.argv.length > 2) {
  fail(
    'npm test takes no arguments. To run some of the tests, use npm run test:unit or test:browser -- <file>.',
  );
}

await setUp();
const { BROWSER_NAMES } = await import('../cli/browser/catalogue.ts');
const { canUseApt, ensureBrowser, installWithApt } = await import('../cli/browser/install.ts');
for (const name of BROWSER_NAMES) await ensureBrowser(name).catch((error) => fail(error.message));

// Some tests open a window.
if (process.platform === 'linux' && !process.env.DISPLAY && spawnSync('xvfb-run', ['--help']).error) {
  if (!canUseApt()) fail('With no display, the tests need xvfb-run. Install the packages xvfb and xauth.');
  console.error('xvfb-run was not found. Installing the packages xvfb and xauth with apt.');
  installWithApt(['xvfb', 'xauth']);
}

console.error('Building.');
if (!npm(['run', 'build'], { quiet: true })) fail('The build failed.');

// One failed check does not hide the others.
const failed = CHECKS.filter((check) => !npm(['run', check]));
if (failed.length > 0) fail(`Failed: ${failed.join(', ')}.`);
console.error(`Passed: ${CHECKS.join(', ')}.`);
