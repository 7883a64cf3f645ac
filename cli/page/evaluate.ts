import type { DriverFrame } from './driver';

const PROBE_MS = 300;

/** Rejects when the frame's document is replaced. Firefox never answers for one that enters its back/forward cache. */
export async function evaluateInDocument(frame: DriverFrame, expression: string): Promise<unknown> {
  const identify = (): Promise<unknown> => frame.evaluate('performance.timeOrigin');
  let first: unknown;
  identify().then(
    (identity) => (first = identity),
    () => {},
  );
  let probing: NodeJS.Timeout | undefined;
  const replaced = new Promise<never>((_, reject) => {
    const compare = (identity: unknown): void => {
      if (identity !== first) reject(new Error('the page navigated while it was being read'));
    };
    probing = setInterval(() => identify().then(compare, () => {}), PROBE_MS).unref();
  });
  try {
    return await Promise.race([frame.evaluate(expression), replaced]);
  } finally {
    clearInterval(probing);
  }
}
