// Reads one frame's storage through a driver.
import { checksumOf } from '../../utils/collect/search';
import { originOf } from '../../utils/model/site';
import type { FrameSnapshot, SignInControls } from '../../utils/model/snapshot';
import readFrame from '../in-page/read-frame?in-page';
import type { DriverFrame } from './driver';
import { evaluateInDocument } from './evaluate';

export interface FrameStorageRead {
  frame: FrameSnapshot;
  policies: string[];
  controls?: SignInControls;
  isLoading: boolean;
  hasServiceWorker: boolean;
  documentId: number;
  checksums: number[];
}

/**
 * Null for a sandboxed frame, which has no storage. The search terms stay here: the frame gives checksums of what it
 * passed over, and is read a second time if one of those is a term's.
 */
export async function readStorage(
  frame: DriverFrame,
  searchTermsFor: (origin: string) => string[],
): Promise<FrameStorageRead | null> {
  const origin = originOf(frame.url());
  const terms = searchTermsFor(origin);
  const shortestRun = terms.length > 0 ? Math.min(...terms.map(({ length }) => length)) : null;
  const read = async (wanted: number[]): Promise<FrameStorageRead | null> => {
    const args = JSON.stringify([origin, shortestRun, wanted]);
    return JSON.parse((await evaluateInDocument(frame, `${readFrame}(...${args})`)) as string);
  };
  const first = await read([]);
  const stored = terms.filter((term) => first?.checksums.includes(checksumOf(term)));
  if (!first || stored.length === 0) return first;
  const kept = JSON.stringify([first.frame.indexedDB, first.frame.cacheStorage, first.frame.opfs]);
  return stored.every((term) => kept.includes(term)) ? first : read(stored.map(checksumOf));
}
