import { hasFiles } from '../../collect/has-files';
import { withTimeout } from '../../collect/pace';
import { DATABASES_WANTED } from '../frame-protocol';
import type { Databases } from './databases';
import { liveRuntime } from './runtime';

/** The extension's own world in this frame, which the page cannot see. */
const world = globalThis as { Databases?: typeof Databases };

/** For the script that the background adds on request. */
export function provideDatabases(readers: typeof Databases): void {
  world.Databases = readers;
}

async function hasAny(): Promise<boolean> {
  try {
    const lists = await withTimeout(
      Promise.all([indexedDB.databases(), 'caches' in window ? caches.keys() : []]),
    );
    return lists.some(({ length }) => length > 0);
  } catch {
    // The readers will say what is wrong.
    return true;
  }
}

/** Most frames have no database, cache or file, and never load the code that reads them. For those it gives null. */
export async function loadDatabases(sparesFileSystem: boolean): Promise<Databases | null> {
  if (!(await hasAny()) && !(await hasFiles(!sparesFileSystem))) return null;
  if (!world.Databases) await withTimeout(Promise.resolve(liveRuntime()?.sendMessage(DATABASES_WANTED)));
  if (!world.Databases) throw new DOMException('', 'NotAllowedError');
  return new world.Databases();
}
