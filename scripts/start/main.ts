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
  await buildExtension(name);
  if (!headless && hasDisplay()) return openWindow(name, url);
  console.error(
    `${headless ? 'Running' : 'There is no display, so running'} ${BROWSERS[name].label} headless.\n`,
  );
  return url ? printGrade(name, url) : printDemoGrades(name);
}

async function buildExtension(browser: BrowserName): Promise<void> {
  console.error(`Building the extension for ${BROWSERS[browser].label}.`);
  const { build } = await import('wxt');
  const quiet = (): void => {};
  await build({
    browser,
    logger: {
      ...console,
      debug: quiet,
      log: quiet,
      info: quiet,
      success: quiet,
      fatal: console.error,
      level: 1,
    },
  });
}

function hasDisplay(): boolean {
  const { platform, env } = process;
  return platform === 'darwin' || platform === 'win32' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}
