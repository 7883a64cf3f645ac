import type { Read } from '../../collect/reads';
import { RateLimit } from '../rate-limit';
import { liveRuntime } from './runtime';

const READ_EVENT = 'tokenscope-read';
const MAX_REPORT_LENGTH = 4096;

/** For the page's world, which has no other way to the extension. */
export function createReadAnnouncer(): (read: Read) => void {
  // The page may replace these later, and must not see them called.
  const dispatch = document.dispatchEvent.bind(document);
  const { stringify } = JSON;
  const NativeEvent = CustomEvent;
  return (read) => dispatch(new NativeEvent(READ_EVENT, { detail: stringify(read) }));
}

/** For the extension's world. The page can forge these events, so the background checks what they say. */
export function relayReads(): void {
  const limit = new RateLimit(100, 1000);
  document.addEventListener(READ_EVENT, (event) => {
    const { detail } = event as CustomEvent<unknown>;
    if (typeof detail !== 'string' || detail.length > MAX_REPORT_LENGTH || !limit.allows()) return;
    liveRuntime()
      ?.sendMessage(detail)
      .catch(() => undefined);
  });
}
