import { collectFrame } from '../../utils/collect/frame';
import { readMetaPolicies } from '../../utils/collect/meta-policy';
import { isSandboxed } from '../../utils/collect/sandbox';

/** One string crosses either driver far faster than a tree of values. */
export default async function readFrame(): Promise<string> {
  if (isSandboxed() && window !== top) return 'null';
  return JSON.stringify({ frame: await collectFrame(), policies: readMetaPolicies() });
}
