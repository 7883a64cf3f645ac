import { collectFrame } from '../../utils/collect/frame';
import { readMetaPolicies } from '../../utils/collect/meta-policy';
import { isSandboxed } from '../../utils/collect/sandbox';

/** One string crosses either driver far faster than a tree of values. */
export default async function readFrame(origin: string, searchTerms: string[]): Promise<string> {
  if (isSandboxed() && window !== top) return 'null';
  // The frame may have gone to another origin, which must not learn a piece of this one's token.
  const frame = await collectFrame(origin === location.origin ? searchTerms : []);
  return JSON.stringify({
    frame,
    policies: readMetaPolicies(),
    isLoading: document.readyState !== 'complete',
  });
}
