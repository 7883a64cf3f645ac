import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Driver } from '../../scripts/driver/driver';
import { WEB_PAGES } from '../../utils/extension/scripts';

const LISTENER = `chrome.webRequest.onSendHeaders.addListener(() => {}, ${JSON.stringify({
  urls: WEB_PAGES,
  types: ['xmlhttprequest'],
})});`;

/** Installs an extension with one empty `webRequest` listener: the least that seeing a page's API calls can cost. */
export async function withBareListener<T>({ name, browser }: Driver, work: () => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'tokenscope-bench-'));
  const manifest = {
    manifest_version: 3,
    name: 'Bare listener',
    version: '1',
    permissions: ['webRequest'],
    host_permissions: WEB_PAGES,
    background: name === 'chrome' ? { service_worker: 'listener.js' } : { scripts: ['listener.js'] },
  };
  try {
    await writeFile(join(folder, 'manifest.json'), JSON.stringify(manifest));
    await writeFile(join(folder, 'listener.js'), LISTENER);
    await browser.installExtension(folder);
    return await work();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
