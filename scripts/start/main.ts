import { spawnSync } from 'node:child_process';
import { Command } from 'commander';
import { BROWSERS, type BrowserName } from '../../cli/browser/catalogue';
import { ensureBrowser } from '../../cli/browser/install';
import { toWebUrl } from '../../cli/input/urls';
import { printDemoGrades, printGrade } from './tour';
import { openWindow } from './window';

export async function start(argv: string[]): Promise<void> {
  const command = new Command('npm start --')
    .description('Starts the demo, and opens a browser with the extension loaded.')
    .argument('[url]', 'open this page in place of the demo', toWebUrl)
    .option('--firefox', 'use Firefox in place of Chrome')
    .option('--headless', 'print the grades and findings and exit, as happens with no display')
    .parse(argv);
  const [url] = command.processedArgs as [string?];
  const { firefox, headless } = command.opts<{ firefox?: true; headless?: true }>();
  const name = firefox ? 'firefox' : 'chrome';

  await ensureBrowser(name);
  buildExtension(name);
  if (!headless && hasDisplay()) return openWindow(name, url);
  console.error(
    `${headless ? 'Running' : 'There is no display, so running'} ${BROWSERS[name].label} headless.\n`,
  );
  return url ? printGrade(name, url) : printDemoGrades(name);
}

function buildExtension(name: BrowserName): void {
  console.error(`Building the extension for ${BROWSERS[name].label}.`);
  const wxt = ['node_modules/wxt/bin/wxt.mjs', 'build', '--browser', name];
  const { status, stdout, stderr } = spawnSync(process.execPath, wxt);
  if (status !== 0) throw new Error(`${stdout}${stderr}\nThe build failed.`);
}

function hasDisplay(): boolean {
  const { platform, env } = process;
  return platform === 'darwin' || platform === 'win32' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}
