import { execFile } from 'node:child_process';
import { BROWSERS, type BrowserName } from '../../cli/browser/catalogue';

/** Shows the build's output only when it fails. */
export function buildExtension(name: BrowserName): Promise<void> {
  console.error(`Building the extension for ${BROWSERS[name].label}.`);
  const wxt = ['node_modules/wxt/bin/wxt.mjs', 'build', '--browser', name];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, wxt, (error, stdout, stderr) =>
      error ? reject(new Error(`${stdout}${stderr}\nThe build failed.`)) : resolve(),
    );
  });
}
