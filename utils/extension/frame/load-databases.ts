import { patiently } from '../../collect/pace';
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
    const lists = await patiently(
      Promise.all([indexedDB.databases(), 'caches' in window ? caches.keys() : []]),
    );
    return lists.some(({ length }) => length > 0);
  } catch {
    // The readers will say what is wrong.
    return true;
  }
}

/** Most frames have no database and no cache, and never load the code that reads them. For those it gives null. */
export async function loadDatabases(): Promise<Databases | null> {
  if (!(await hasAny())) return null;
  if (!world.Databases) await patiently(Promise.resolve(liveRuntime()?.sendMessage(DATABASES_WANTED)));
  if (!world.Databases) throw new DOMException('', 'NotAllowedError');
  return new world.Databases();
}
