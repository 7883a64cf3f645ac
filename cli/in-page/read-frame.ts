import { collectFrame } from '../../utils/collect/frame';
import { readMetaPolicies } from '../../utils/collect/meta-policy';
import { isSandboxed } from '../../utils/collect/sandbox';
import { searchByChecksums } from '../../utils/collect/search';
import { readSignInControls } from '../../utils/collect/sign-in-controls';

/**
 * One string crosses either driver far faster than a tree of values. This runs in the page's world, so it is given
 * no part of a token: `wanted` are checksums that an earlier call gave out. With no `shortestRun` it gives none.
 */
export default async function readFrame(
  origin: string,
  shortestRun: number | null,
  wanted: number[],
): Promise<string> {
  if (isSandboxed() && window !== top) return 'null';
  const isLoading = document.readyState !== 'complete';
  const checksums = new Set<number>();
  const searches = shortestRun !== null && origin === location.origin;
  return JSON.stringify({
    frame: await collectFrame(searches ? searchByChecksums(shortestRun, wanted, checksums) : undefined),
    policies: readMetaPolicies(),
    controls: window === top ? readSignInControls() : undefined,
    isLoading,
    hasServiceWorker: !isSandboxed() && Boolean(navigator.serviceWorker?.controller),
    documentId: performance.timeOrigin,
    checksums: [...checksums],
  });
}
