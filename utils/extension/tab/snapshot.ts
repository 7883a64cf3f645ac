import type { Settings } from '../../model/settings';
import { originOf } from '../../model/site';
import type { FrameSnapshot, Gap, Snapshot } from '../../model/snapshot';
import { now } from '../clock';
import { isPaused } from '../settings';
import type { CookieReading } from './cookies';
import type { Page } from './page';

const PAUSED: Gap = { area: 'localStorage', cause: 'not-captured', reason: "This frame's site is paused." };

/** Joins what the frames have sent, the top one first, with the cookies. */
export function assembleSnapshot(
  page: Page,
  [top, ...others]: [FrameSnapshot, ...FrameSnapshot[]],
  { cookies, gaps }: CookieReading,
  settings: Settings,
): Snapshot {
  const paused = new Set(page.frames.flatMap(({ url }) => (isPaused(settings, url) ? [originOf(url)] : [])));
  const frames = [...others, ...[...paused].map((url) => ({ url, gaps: [PAUSED] }))];
  return { ...top, capturedAt: now(), cookies, frames, gaps: [...(top.gaps ?? []), ...gaps] };
}
