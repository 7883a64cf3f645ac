import type { FrameSnapshot } from '../model/snapshot';
import { assembleFrame } from './assemble';
import { CacheStorageReader } from './cache-storage';
import { IndexedDbReader } from './indexed-db';
import { isSandboxed } from './sandbox';
import { readWebStorage } from './web-storage';

/** A complete scan of the current frame. It uses no extension API, and does not throw on what it cannot read. */
export async function collectFrame(searchTerms: string[] = []): Promise<FrameSnapshot> {
  const url = location.href;
  if (isSandboxed()) return { url };
  return assembleFrame(url, {
    indexedDB: await new IndexedDbReader().read({ depth: 'complete', searchTerms }),
    cacheStorage: await new CacheStorageReader().read({ depth: 'complete', searchTerms }),
    localStorage: await readWebStorage('localStorage'),
    sessionStorage: await readWebStorage('sessionStorage'),
  });
}
