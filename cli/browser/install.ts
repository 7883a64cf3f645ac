import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { BROWSERS, type BrowserName } from './catalogue';
import { DOWNLOADABLE, downloadDirectory, findBrowser } from './find';
import { isRoot } from './launch';

/** Installs the browser if it is missing. For `npm start` and `npm test`: an audit never installs anything. */
export async function ensureBrowser(name: BrowserName): Promise<void> {
  if (findBrowser(name)) return;
  const { label, variables, debianPackage } = BROWSERS[name];
  try {
    if (canUseApt()) {
      console.error(`${label} was not found. Installing the package ${debianPackage} with apt.`);
      installWithApt([debianPackage]);
    } else {
      console.error(`${label} was not found. Downloading it into ${downloadDirectory()}.`);
      await download(name);
    }
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const advice = `Install it yourself, or set ${variables[0]} to its executable.`;
    throw new Error(`${label} could not be installed: ${reason}\n${advice}`, { cause });
  }
}

/** Debian itself, not its derivatives: Ubuntu's browser packages only point to snaps, which do not run in containers. */
export function canUseApt(): boolean {
  return (
    isRoot() &&
    existsSync('/etc/os-release') &&
    /^ID="?debian"?$/m.test(readFileSync('/etc/os-release', 'utf8'))
  );
}

export function installWithApt(packages: string[]): void {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  for (const args of [['update'], ['install', '--yes', '--no-install-recommends', ...packages]]) {
    execFileSync('apt-get', ['-qq', ...args], { env, stdio: 'inherit' });
  }
}

async function download(name: BrowserName): Promise<void> {
  const platform = detectBrowserPlatform();
  if (!platform) throw new Error(`there is no download for ${process.platform} on ${process.arch}.`);
  const browser = DOWNLOADABLE[name];
  const buildId = await resolveBuildId(browser, platform, 'stable');
  await install({ browser, buildId, cacheDir: downloadDirectory(), downloadProgressCallback: 'default' });
}
