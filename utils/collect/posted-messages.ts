// Hears what other origins send to this frame by `postMessage`. It only listens.
import type { MessagePosted } from '../model/event';
import { holdsCandidate } from './candidate';
import { MESSAGE_BUDGET } from './limits';
import { stringifyClone } from './stringify-clone';

/** The receiver's origin is not part of it, since that must come from the browser. */
export type ReceivedMessage = Pick<MessagePosted, 'from' | 'data'>;

/** Reports each message that could hold a token, once. Past the budget for a second, the rest of it goes unheard. */
export function listenForMessages(report: (message: ReceivedMessage) => void, signal?: AbortSignal): void {
  const reported = new Set<string>();
  const spent = { since: -Infinity, messages: 0, length: 0 };

  function onMessage(event: MessageEvent<unknown>): void {
    const { isTrusted, origin, timeStamp } = event;
    if (!isTrusted || origin === window.origin) return;
    if (timeStamp - spent.since > 1000) Object.assign(spent, { since: timeStamp, messages: 0, length: 0 });
    if (++spent.messages > MESSAGE_BUDGET.perSecond || spent.length > MESSAGE_BUDGET.lengthPerSecond) return;
    const text =
      typeof event.data === 'string' ? event.data : stringifyClone(event.data, MESSAGE_BUDGET.values).json;
    const data = text.slice(0, MESSAGE_BUDGET.length);
    spent.length += data.length;
    if (reported.has(origin + data) || !holdsCandidate(data)) return;
    if (reported.size >= MESSAGE_BUDGET.remembered) reported.clear();
    reported.add(origin + data);
    report({ from: origin, data });
  }

  window.addEventListener(
    'message',
    (event) => {
      try {
        onMessage(event);
      } catch {
        // Nothing of ours may reach the page's `onerror`.
      }
    },
    { capture: true, signal },
  );
}
