import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../clock';
import { isTopNavigation, listen, type DriverPage, type DriverRequest } from './driver';

const POLL_MS = 50;
/** A request that has been open for longer is taken for a stream or a long poll. */
const PATIENCE_SECONDS = 5;

/** Resolves once the page has neither navigated nor made a request for a while, or at the deadline. */
export type WaitForQuiet = (seconds: number, deadline: number) => Promise<void>;

export function trackActivity(page: DriverPage, signal: AbortSignal): WaitForQuiet {
  const open = new Map<DriverRequest, number>();
  let lastActivity = now();
  const touch = (): void => void (lastActivity = now());
  const onStart = (request: DriverRequest): void => {
    // Drivers do not always end the requests of a document that is left.
    if (isTopNavigation(page, request)) open.clear();
    open.set(request, isTopNavigation(page, request) ? Infinity : now() + PATIENCE_SECONDS);
    touch();
  };
  const onEnd = (request: DriverRequest): void => {
    open.delete(request);
    touch();
  };
  listen(page, 'request', onStart, signal);
  listen(page, 'requestfinished', onEnd, signal);
  listen(page, 'requestfailed', onEnd, signal);
  listen(page, 'framenavigated', touch, signal);

  return async (seconds, deadline) => {
    const start = now();
    while (now() < deadline && !page.isClosed()) {
      for (const [request, patientUntil] of open) if (patientUntil < now()) open.delete(request);
      if (open.size === 0 && now() - Math.max(start, lastActivity) >= seconds) return;
      await sleep(POLL_MS);
    }
  };
}
