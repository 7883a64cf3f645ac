import { Command } from 'commander';
import { BROWSERS } from '../../cli/browser/catalogue';
import { ensureBrowser } from '../../cli/browser/install';
import { toWebUrl } from '../../cli/input/urls';
import { buildExtension } from './build-extension';
import { printDemoGrades, printGrade } from './tour';
import { openWindow } from './window';

export async function start(argv: string[]): Promise<void> {
  const command = new Command('npm start --')
    .description('Starts the demo, and opens a browser with the extension loaded.')
    .argument('[url]', 'open this page in place of the demo', toWebUrl)
    .option('--firefox', 'use Firefox in place of Chrome')
    .option('--headless', 'print the grades and findings and exit, as happens with no display')
    .option('--watch', 'rebuild and reload the extension when its source changes, as npm run dev does')
    .parse(argv);
  const [url] = command.processedArgs as [string?];
  const { firefox, headless, watch } = command.opts<{ firefox?: true; headless?: true; watch?: true }>();
  const name = firefox ? 'firefox' : 'chrome';

  if (watch && (headless || !hasDisplay())) {
    throw new Error('npm run dev opens a window, so it needs a display. Without one, use npm start.');
  }

  await ensureBrowser(name);
  await buildExtension(name);
  if (!headless && hasDisplay()) return openWindow(name, { url, watch });
  console.error(
    `${headless ? 'Running' : 'There is no display, so running'} ${BROWSERS[name].label} headless.\n`,
  );
  return url ? printGrade(name, url) : printDemoGrades(name);
}

function hasDisplay(): boolean {
  const { platform, env } = process;
  return platform === 'darwin' || platform === 'win32' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}
