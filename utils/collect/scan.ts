import type { Search } from './search';

/** What the readers of IndexedDB, Cache Storage and the file system are asked to do. */
export interface Scan {
  /**
   * - `light` reads what is new or small, and of the rest only what was kept before.
   * - `budgeted` reads everything, up to the budget.
   * - `complete` has no budget.
   */
  depth: 'light' | 'budgeted' | 'complete';
  /** No database or cache has been made since the last scan, so the costly listing of them may be skipped. */
  noneAdded?: boolean;
  /** An entry in which it finds something is kept, whatever the prefilter says. */
  search?: Search;
  /** The file system stays closed unless it is known to exist. */
  sparesFileSystem?: boolean;
  /** Cancelling a complete scan leaves a budgeted one. */
  cancelled?: AbortSignal;
  onProgress?: (records: number, store: string) => void;
}

export function isUnlimited({ depth, cancelled }: Scan): boolean {
  return depth === 'complete' && !cancelled?.aborted;
}
