// Runs before any dependency is installed, so it is plain JavaScript and imports only from Node.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const readJson = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));

/**
 * Resolves to whether npm succeeded. A quiet run shows its output only when it fails, and a run in the
 * background gets the processor only when others leave it.
 */
export function npm(args, { quiet = false, background = false } = {}) {
  const options = { cwd: ROOT, stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit' };
  // On Windows, npm is a batch file that only a shell can start.
  const child =
    process.platform === 'win32'
      ? spawn(['npm', ...args].join(' '), { ...options, shell: true })
      : spawn('npm', args, options);
  if (background && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => output.push(chunk));
  return new Promise((resolve) => {
    child.on('error', ({ message }) => console.error(`npm could not be run: ${message}`));
    child.on('close', (status) => {
      if (status !== 0) process.stderr.write(Buffer.concat(output));
      resolve(status === 0);
    });
  });
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Checks Node, installs what the lock file asks for, and makes TypeScript importable. */
export async function setUp() {
  process.chdir(ROOT);
  const oldest = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    fail(`Tokenscope needs Node.js ${oldest} or later, and this is ${process.versions.node}.`);
  }
  if (!hasLockedDependencies()) {
    console.error('Installing the dependencies.');
    // No dependency needs its install script, and our own would build what is built next anyway.
    const installed = await npm([
      'ci',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
    ]);
    if (!installed) fail('The dependencies could not be installed.');
  }
  const { register } = await import('tsx/esm/api');
  register();
}

function hasLockedDependencies() {
  return Object.entries(readJson('package-lock.json').packages).every(([folder, { version, optional }]) => {
    if (folder === '') return true;
    const manifest = join(folder, 'package.json');
    return existsSync(join(ROOT, manifest)) ? readJson(manifest).version === version : optional;
  });
}
