import { withTimeout } from './pace';

/** Only Chrome gives the details. */
export type Estimate = StorageEstimate & { usageDetails?: { indexedDB?: number; fileSystem?: number } };

/** Firefox counts some 480 KB for a file system with nothing in it. */
const FIREFOX_LEAST_BYTES = 256 * 1024;

export async function estimateUsage(): Promise<Estimate> {
  try {
    return await withTimeout(navigator.storage.estimate());
  } catch {
    // Only secure contexts have it, and only they have a file system.
    return {};
  }
}

/**
 * Whether to open the origin's file system. Opening sets one up where there is none, so this goes by the bytes in use.
 * Firefox gives only their sum. Where that leaves a doubt, `inDoubt` decides.
 */
export async function hasFiles(inDoubt: boolean): Promise<boolean> {
  const { usage = 0, usageDetails } = await estimateUsage();
  if (usageDetails) return Boolean(usageDetails.fileSystem);
  return inDoubt && usage >= (CSS.supports('-moz-appearance', 'none') ? FIREFOX_LEAST_BYTES : 1);
}
