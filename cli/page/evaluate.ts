import { setTimeout as sleep } from 'node:timers/promises';
import { within } from '../clock';
import type { DriverFrame } from './driver';

const PROBE_MS = 300;
const SILENT_SECONDS = 30;
/** Firefox never answers for a document that it has left. */
export const ANSWER_SECONDS = 5;

export const NAVIGATED = 'the page navigated while it was being read';

/** Puppeteer throws at once for a detached frame, which in a timer would end the process. So this is `async`. */
export async function identifyDocument(frame: DriverFrame): Promise<unknown> {
  return frame.evaluate('performance.timeOrigin');
}

/** Waits for work in a child frame however long it takes, unless the frame hangs, which its page may outlive. */
export async function whileResponsive<Result>(frame: DriverFrame, work: Promise<Result>): Promise<Result> {
  let isDone = false;
  const finished = work.finally(() => (isDone = true));
  async function probe(): Promise<Result> {
    while (!isDone) {
      await sleep(PROBE_MS, undefined, { ref: false });
      // A refusal is an answer too.
      if (!isDone)
        await within(
          SILENT_SECONDS,
          identifyDocument(frame).catch(() => {}),
        );
    }
    return finished;
  }
  return Promise.race([finished, probe()]);
}

/** Rejects when the frame's document is replaced. Firefox never answers for one that enters its back/forward cache. */
export async function evaluateInDocument(frame: DriverFrame, expression: string): Promise<unknown> {
  let first: unknown;
  identifyDocument(frame).then(
    (identity) => (first = identity),
    () => {},
  );
  let probing: NodeJS.Timeout | undefined;
  const replaced = new Promise<never>((_, reject) => {
    const compare = (identity: unknown): void => {
      if (identity !== first) reject(new Error(NAVIGATED));
    };
    probing = setInterval(() => identifyDocument(frame).then(compare, () => {}), PROBE_MS).unref();
  });
  try {
    return await Promise.race([frame.evaluate(expression), replaced]);
  } finally {
    clearInterval(probing);
  }
}

/** A frame that navigates or closes gives no answer. What the page shows next tells how an action went. */
export async function answerOf<Result>(ask: () => Promise<Result>): Promise<Result | null> {
  try {
    return await within(ANSWER_SECONDS, ask());
  } catch {
    return null;
  }
}
