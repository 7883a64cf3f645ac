import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, posix, win32 } from 'node:path';
import { Browser, Cache, detectBrowserPlatform } from '@puppeteer/browsers';
import { BROWSERS, type BrowserName } from './catalogue';

/** What the search needs to know about the computer. */
export interface Host {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  home: string;
  isExecutable(file: string): boolean;
}

export const DOWNLOADABLE: Record<BrowserName, Browser> = {
  chrome: Browser.CHROME,
  firefox: Browser.FIREFOX,
};

const thisHost: Host = {
  platform: process.platform,
  env: process.env,
  home: homedir(),
  isExecutable(file) {
    try {
      accessSync(file, constants.X_OK);
      return statSync(file).isFile();
    } catch {
      return false;
    }
  },
};

/**
 * Looks at the environment variables, on PATH, in the usual places, then among earlier downloads.
 * Throws when our own variable names no executable, since another browser would be a surprise.
 */
export function findBrowser(name: BrowserName, host: Host = thisHost): string | null {
  const { variables } = BROWSERS[name];
  const chosen = host.env[variables[0]];
  if (chosen && !host.isExecutable(chosen)) {
    throw new Error(`${variables[0]} is set to ${chosen}, which is not an executable file.`);
  }
  const installed = [
    ...variables.flatMap((variable) => host.env[variable] ?? []),
    ...placesOnPath(name, host),
    ...usualPlaces(name, host),
  ];
  return installed.find(host.isExecutable) ?? downloads(name, host).find(host.isExecutable) ?? null;
}

/** Puppeteer's own cache, so that one download serves both. */
export function downloadDirectory({ env, home }: Host = thisHost): string {
  return env.PUPPETEER_CACHE_DIR || join(home, '.cache', 'puppeteer');
}

function placesOnPath(name: BrowserName, { platform, env }: Host): string[] {
  const [paths, suffix] = platform === 'win32' ? [win32, '.exe'] : [posix, ''];
  // A relative entry would run a program from whichever folder is being audited.
  const folders = (env.PATH ?? '').split(paths.delimiter).filter((folder) => paths.isAbsolute(folder));
  return BROWSERS[name].commands.flatMap((command) =>
    folders.map((folder) => paths.join(folder, command + suffix)),
  );
}

function usualPlaces(name: BrowserName, { platform, env, home }: Host): string[] {
  const { linuxPaths, macPaths, windowsPaths } = BROWSERS[name];
  if (platform === 'darwin') {
    return macPaths.flatMap((app) => ['/', home].map((root) => posix.join(root, 'Applications', app)));
  }
  if (platform === 'win32') {
    const roots = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA];
    return windowsPaths.flatMap((app) => roots.flatMap((root) => (root ? win32.join(root, app) : [])));
  }
  return linuxPaths;
}

/** Newest first. */
function downloads(name: BrowserName, host: Host): string[] {
  return new Cache(downloadDirectory(host))
    .getInstalledBrowsers()
    .filter(({ browser, platform }) => browser === DOWNLOADABLE[name] && platform === detectBrowserPlatform())
    .sort((a, b) => b.buildId.localeCompare(a.buildId, 'en', { numeric: true }))
    .map(({ executablePath }) => executablePath);
}
