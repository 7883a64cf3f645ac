import { errorReport, inspect } from '../../audit';
import { errorName } from '../../collect/reading';
import { originOf } from '../../model/site';
import type { Settings } from '../../model/settings';
import type { Cookie, FrameSnapshot, Gap } from '../../model/snapshot';
import type { Recording } from '../../watch/recording';
import { configFor, isPaused } from '../settings';
import { now } from './journal';
import type { Page } from './page';

export interface Evidence {
  page: Page;
  /** The top frame first. */
  frames: [FrameSnapshot, ...FrameSnapshot[]];
  cookies: Cookie[];
  gaps: Gap[];
}

const PAUSED: Gap = { area: 'localStorage', cause: 'not-captured', reason: "This frame's site is paused." };

/** A failure of the engine becomes a report too, so that an earlier grade never stays up in its place. */
export function judge(
  { page, frames: [top, ...others], cookies, gaps }: Evidence,
  settings: Settings,
  recording: Recording,
): ReturnType<typeof inspect> {
  const config = configFor(settings, originOf(page.url));
  const paused = new Set(page.frames.flatMap(({ url }) => (isPaused(settings, url) ? [originOf(url)] : [])));
  const frames = [...others, ...[...paused].map((url) => ({ url, gaps: [PAUSED] }))];
  const snapshot = { ...top, capturedAt: now(), cookies, frames, gaps: [...(top.gaps ?? []), ...gaps] };
  try {
    return inspect(snapshot, config, recording);
  } catch (error) {
    // The error's own message may quote a stored value.
    return {
      report: errorReport(page.url, `The scan failed (${errorName(error)}).`, config, now()),
      secrets: {},
    };
  }
}
