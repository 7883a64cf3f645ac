// Reads one frame's storage through a driver.
import { setTimeout as sleep } from 'node:timers/promises';
import { checksumOf } from '../../utils/collect/search';
import { originOf } from '../../utils/model/site';
import type { FrameSnapshot, SignInControls } from '../../utils/model/snapshot';
import readFrame from '../in-page/read-frame?in-page';
import type { DriverFrame } from './driver';
import { evaluateInDocument } from './evaluate';

const ATTEMPTS = 5;
const FIRST_RETRY_MS = 10;

export interface FrameStorageRead {
  frame: FrameSnapshot;
  policies: string[];
  controls?: SignInControls;
  isLoading: boolean;
  hasServiceWorker: boolean;
  documentId: number;
  checksums: number[];
}

/** A navigation cuts a reading short, so it is tried again. */
export async function withRetries<Result>(
  read: () => Promise<Result>,
  isGone: () => boolean,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await read();
    } catch (error) {
      if (attempt === ATTEMPTS || isGone()) throw error;
      await sleep(FIRST_RETRY_MS * 4 ** (attempt - 1));
    }
  }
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
