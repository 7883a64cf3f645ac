import browser, { type Runtime } from 'webextension-polyfill';
import { VIEW_PORT, type ViewCommand, type ViewUpdate } from '../../utils/extension/view-protocol';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

export type Subscription = Extract<ViewCommand, { type: 'subscribe' }>;
export type Send = (command: ViewCommand) => void;

interface ConnectionOptions {
  subscription?: Subscription;
  onUpdate: (update: ViewUpdate) => void;
  /** The extension was updated or removed, so this page can never connect again. */
  onOrphaned: () => void;
}

/** A port to the background that outlives its suspension. Commands sent meanwhile wait their turn. */
export function connectToBackground({ subscription, onUpdate, onOrphaned }: ConnectionOptions): Send {
  const waiting: ViewCommand[] = [];
  let port: Runtime.Port | null = null;
  let retryMs = FIRST_RETRY_MS;

  function send(command: ViewCommand): void {
    try {
      if (port) return port.postMessage(command);
    } catch {
      // The port has closed, and its disconnect event is on its way.
    }
    waiting.push(command);
  }

  function open(): void {
    try {
      port = browser.runtime.connect({ name: VIEW_PORT });
    } catch {
      return onOrphaned();
    }
    port.onMessage.addListener((update) => {
      retryMs = FIRST_RETRY_MS;
      onUpdate(update as ViewUpdate);
    });
    port.onDisconnect.addListener(() => {
      // Chrome logs the error unless someone reads it.
      void browser.runtime.lastError;
      port = null;
      setTimeout(open, retryMs);
      retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    });
    if (subscription) port.postMessage(subscription);
    waiting.splice(0).forEach(send);
  }

  open();
  return send;
}
