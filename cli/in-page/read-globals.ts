import { walkGlobals } from '../../utils/collect/page/walk-globals';

/** Null when the frame has gone to another origin, where no token may have been seen. */
export default function readGlobals(origin: string): Promise<string> | null {
  return origin === location.origin ? walkGlobals() : null;
}
