// Reads a frame's globals and markup through a driver.
import * as v from 'valibot';
import { GLOBALS_TIMEOUT_MS } from '../../utils/collect/limits';
import { parseGlobals, unreadableGlobals, type PageContents } from '../../utils/collect/page/parse-globals';
import { gapSchema } from '../../utils/config/report-schema';
import { originOf } from '../../utils/model/site';
import type { FrameSnapshot } from '../../utils/model/snapshot';
import { within } from '../clock';
import readGlobals from '../in-page/read-globals?in-page';
import readMarkup from '../in-page/read-markup?in-page';
import type { DriverFrame } from './driver';
import { evaluateInDocument, identifyDocument, NAVIGATED } from './evaluate';

// The page's own scripts share the world that produces this.
const markupSchema = v.object({
  values: v.array(v.object({ key: v.string(), value: v.unknown() })),
  gaps: v.array(gapSchema),
});

const UNREADABLE_MARKUP: PageContents = {
  values: [],
  gaps: [
    {
      area: 'page',
      key: 'document',
      cause: 'unreadable',
      reason: 'The page did not let its markup be read.',
    },
  ],
};

/** Adds them to the frame's snapshot. Rejects when the frame no longer shows the document that it was taken from. */
export async function addPageContents(
  frame: DriverFrame,
  documentId: unknown,
  snapshot: FrameSnapshot,
): Promise<void> {
  const run = (reader: string): Promise<unknown> =>
    within(
      GLOBALS_TIMEOUT_MS / 1000,
      evaluateInDocument(frame, `${reader}(${JSON.stringify(originOf(snapshot.url))})`),
    );
  const parts = [
    await run(readMarkup)
      .then((json) => v.parse(markupSchema, JSON.parse(json as string)))
      .catch(() => UNREADABLE_MARKUP),
    await run(readGlobals).then(parseGlobals, () => unreadableGlobals()),
  ];
  if ((await identifyDocument(frame)) !== documentId) throw new Error(NAVIGATED);
  snapshot.page = parts.flatMap(({ values }) => values);
  snapshot.gaps = [...(snapshot.gaps ?? []), ...parts.flatMap(({ gaps }) => gaps)];
}
