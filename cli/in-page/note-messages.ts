import { listenForMessages, type ReceivedMessage } from '../../utils/collect/posted-messages';

const MAX_WAITING = 500;

/** Keeps a child frame's messages until an event of the given name fetches them, so that it gains no global. */
export default function noteMessages(eventName: string): void {
  // An earlier call's listener cancels this event.
  if (window === top || !dispatchEvent(new CustomEvent(eventName, { cancelable: true }))) return;
  const waiting: ReceivedMessage[] = [];
  listenForMessages((message) => waiting.push(message) > MAX_WAITING && waiting.shift());
  addEventListener(eventName, (event) => {
    event.preventDefault();
    (event as CustomEvent<ReceivedMessage[] | null>).detail?.push(...waiting.splice(0));
  });
}
