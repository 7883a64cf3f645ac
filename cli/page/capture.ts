import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePosted } from '../../utils/model/event';
import { originOf } from '../../utils/model/site';
import type { FrameSnapshot, Gap, Snapshot } from '../../utils/model/snapshot';
import { redactText } from '../../utils/detect/redact';
import { now, within } from '../clock';
import { causeOf } from '../errors';
import readFrame from '../in-page/read-frame?in-page';
import { parseSnapshot } from '../input/snapshot';
import { cookiesOf, readJar } from './cookies';
import { isWebUrl, type DriverFrame, type DriverPage } from './driver';
import { evaluateInDocument } from './evaluate';

const ATTEMPTS = 5;
const FIRST_RETRY_MS = 10;
const CHILD_FRAME_SECONDS = 30;

export const NO_SITE = 'the tab shows a blank page or an error page, not a site';

export interface Capture {
  snapshot: Snapshot;
  metaPolicies: string[];
  /** What frames were sent by `postMessage` from other sites since the last capture. */
  messages: Omit<MessagePosted, 'kind'>[];
  isLoading: boolean;
}

/** What a capture takes beyond storage. A `Watcher` is one. */
export interface CapturePlan {
  /** Pieces of the tokens that an origin was seen to use, by which to find them in its large stores. */
  searchTerms(origin: string): string[];
  /** Whether to read the globals and the markup too. It is asked once the storage has been read. */
  mayReadPage(pageUrl: string, stored: Snapshot): boolean;
  /** Further hosts whose cookies are the page's. */
  cookieHosts(pageUrl: string): string[];
}

type SearchTermsFor = CapturePlan['searchTerms'];

interface FrameReading {
  frame: FrameSnapshot;
  policies: string[];
  isLoading: boolean;
}

/** Reads every frame and cookie. Null when the tab shows no site, but a blank or an error page. */
export async function capture(page: DriverPage, plan: Partial<CapturePlan> = {}): Promise<Capture | null> {
  const searchTermsFor: SearchTermsFor = (origin) => plan.searchTerms?.(origin) ?? [];
  const capturedAt = now();
  // Asked for first, as a sign-out may clear the cookies while the databases are being read.
  const jar = readJar(page);
  jar.catch(() => {});
  const top = await read(page.mainFrame(), () => page.isClosed(), searchTermsFor);
  if (!top || /^(?:about|chrome|chrome-error|data):/.test(top.frame.url)) return null;
  const { url, gaps = [] } = top.frame;
  const frames = await readOtherOrigins(page, originOf(url), searchTermsFor);
  const cookies = await jar.then(
    (all) =>
      cookiesOf(
        url,
        frames.map((frame) => frame.url),
        all,
        plan.cookieHosts?.(url),
      ),
    (error) => void gaps.push(unreadable('cookie', 'The cookies', error)),
  );
  // The page's own scripts share the world that produced this, so it is checked like a file.
  return {
    snapshot: parseSnapshot({ ...top.frame, gaps, frames, cookies, capturedAt }, capturedAt),
    metaPolicies: top.policies,
    messages: [],
    isLoading: top.isLoading,
  };
}

/** Null for a sandboxed frame, which has no storage. A navigation cuts a scan short, so it is tried again. */
async function read(
  frame: DriverFrame,
  isGone: () => boolean,
  searchTermsFor: SearchTermsFor,
): Promise<FrameReading | null> {
  for (let attempt = 1; ; attempt++) {
    try {
      const origin = originOf(frame.url());
      const args = JSON.stringify([origin, searchTermsFor(origin)]);
      return JSON.parse((await evaluateInDocument(frame, `${readFrame}(...${args})`)) as string);
    } catch (error) {
      if (attempt === ATTEMPTS || isGone()) throw error;
      await sleep(FIRST_RETRY_MS * 4 ** (attempt - 1));
    }
  }
}

async function readOtherOrigins(
  page: DriverPage,
  topOrigin: string,
  searchTermsFor: SearchTermsFor,
): Promise<FrameSnapshot[]> {
  // Blank and blob frames share the storage of the frame that made them.
  const frames = page.frames().filter((frame) => frame.parentFrame() && isWebUrl(frame.url()));
  const origins = new Set(frames.map((frame) => originOf(frame.url())));
  origins.delete(topOrigin);
  const snapshots = [...origins].map((origin) =>
    readFirst(
      page,
      frames.filter((frame) => originOf(frame.url()) === origin),
      searchTermsFor,
    ),
  );
  return (await Promise.all(snapshots)).filter((snapshot) => snapshot !== null);
}

/** Frames of one origin share their storage, so the first that answers speaks for all. */
async function readFirst(
  page: DriverPage,
  frames: DriverFrame[],
  searchTermsFor: SearchTermsFor,
): Promise<FrameSnapshot | null> {
  let failed: FrameSnapshot | null = null;
  for (const frame of frames) {
    const isGone = (): boolean => !page.frames().includes(frame);
    try {
      const reading = await within(CHILD_FRAME_SECONDS, read(frame, isGone, searchTermsFor));
      if (reading && isWebUrl(reading.frame.url)) return reading.frame;
    } catch (error) {
      if (!isGone())
        failed = { url: frame.url(), gaps: [unreadable('localStorage', "This frame's storage", error)] };
    }
  }
  return failed;
}

function unreadable(area: Gap['area'], what: string, error: unknown): Gap {
  return { area, cause: 'unreadable', reason: `${what} could not be read: ${redactText(causeOf(error))}` };
}
