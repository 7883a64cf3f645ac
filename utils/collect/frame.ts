import type { FrameSnapshot } from '../model/snapshot';
import { assembleFrame } from './assemble';
import { CacheStorageReader } from './cache-storage';
import { FileSystemReader } from './file-system';
import { IndexedDbReader } from './indexed-db';
import { isSandboxed } from './sandbox';
import type { Scan } from './scan';
import type { Search } from './search';
import { readWebStorage } from './web-storage';

/** A complete scan of the frame's storage. It uses no extension API, and does not throw on what it cannot read. */
export async function collectFrame(search?: Search): Promise<FrameSnapshot> {
  const url = location.href;
  if (isSandboxed()) return { url };
  const scan: Scan = { depth: 'complete', search };
  return assembleFrame(url, {
    indexedDB: await new IndexedDbReader().read(scan),
    cacheStorage: await new CacheStorageReader().read(scan),
    opfs: await new FileSystemReader().read(scan),
    localStorage: await readWebStorage('localStorage'),
    sessionStorage: await readWebStorage('sessionStorage'),
  });
}
