import type { FrameArea } from '../collect/reading';
import type { ReadingEffort } from '../model/event';
import type { Gap, SignInControls } from '../model/snapshot';
import type { TabView } from './view-protocol';

/**
 * The port that a frame's collector opens. The background holds a frame's data for as long as the port is open,
 * so a navigation drops it, and after a suspension the frame sends it all again.
 */
export const FRAME_PORT = 'frame';

/** A frame's message that asks for `DATABASES_SCRIPT`. It is answered when the script has run. */
export const DATABASES_WANTED = 'databases-wanted';

/** The least time between two `progress` messages of a complete scan. */
export const PROGRESS_MS = 200;

/** Sent to a tab's frames, connected or not. `check` asks them to connect only if something has changed. */
export type FrameSignal = 'connect' | 'check';

/** A `check` is a signal, since it needs neither a port nor an answer. */
export type Effort = Exclude<ReadingEffort, 'check'>;

/**
 * A frame reads nothing before its first `scan`. No command carries anything about the page but `searchTerms`:
 * pieces of the tokens that this frame's own origin has sent or been given, never of a cookie.
 */
export type FrameCommand =
  | {
      type: 'scan';
      id: number;
      effort: Effort;
      pollIfEmpty: boolean;
      readsPage: boolean;
      searchTerms: string[];
    }
  | { type: 'complete-scan' | 'cancel-scan' | 'stop' };

/** A null text removes the entry. A long text comes in pieces, of which the later ones say `append`. */
export type Change = [area: FrameArea, id: string, text: string | null, append?: boolean];

export interface FrameStatus {
  gaps: Record<FrameArea, Gap[]>;
  metaPolicies: string[];
  /** Of the top-level document only. */
  controls?: SignInControls;
  /** The id of the last `scan` that is done, or -1. */
  answered: number;
}

/** Changes take effect together, with the `commit` that follows them. */
export type FrameMessage =
  | { type: 'changes'; changes: Change[] }
  | { type: 'commit'; status: FrameStatus }
  | { type: 'posted'; from: string; data: string }
  | { type: 'progress'; progress: TabView['progress'] };
