import { listenForMessages } from '../../collect/posted-messages';
import { isSandboxed } from '../../collect/sandbox';
import type { FrameCommand, FrameSignal } from '../frame-protocol';
import { MessageRelay } from './message-relay';
import { liveRuntime } from './runtime';
import { BackgroundPort } from './background-port';
import { FrameMonitor } from './frame-monitor';

/** The extension's own world in this frame, which the page cannot see. */
const world = globalThis as { stopCollector?: () => void };

/** A sandboxed frame has no storage, and the parent of a frame of the same origin reads it already. */
function isRedundant(): boolean {
  return window !== window.parent && (isSandboxed() || window.frameElement !== null);
}

/** A child frame gets this script early, for its messages, when its own scripts have yet to store anything. */
const isParsing = (): boolean => window !== top && document.readyState === 'loading';

export function startCollector(): void {
  if (isRedundant()) return;
  let monitor: FrameMonitor | null = null;
  const background = new BackgroundPort(onCommand, () => {
    messages.onConnect();
    monitor?.restartCount();
  });
  const messages = new MessageRelay(background, connect);

  function stopWatching(): void {
    monitor?.stop();
    monitor = null;
    background.forget();
  }

  function onCommand(command: FrameCommand): void {
    if (command.type === 'scan') {
      monitor ??= new FrameMonitor(background);
      monitor.pollIfEmpty = command.pollIfEmpty;
      monitor.readsPage = command.readsPage;
      monitor.addSearchTerms(command.searchTerms);
      messages.allow();
      void monitor.scan(command.effort, command.id);
    } else if (command.type === 'complete-scan') void monitor?.scanCompletely();
    else if (command.type === 'cancel-scan') monitor?.cancelScan();
    else {
      messages.refuse();
      stopWatching();
    }
  }

  function connect(): void {
    if (!isParsing()) background.connect();
  }

  function onSignal(signal: unknown): undefined {
    if ((signal as FrameSignal) !== 'connect') void monitor?.check();
    else connect();
  }

  /** An open port or database would keep the page out of the back/forward cache. */
  function leave(): void {
    stopWatching();
    background.disconnect();
  }

  // The background adds this script to a frame that does not answer, where it may yet arrive twice.
  world.stopCollector?.();
  const replaced = new AbortController();
  world.stopCollector = () => {
    replaced.abort();
    leave();
    liveRuntime()?.onMessage.removeListener(onSignal);
  };
  const options = { signal: replaced.signal, capture: true };
  window.addEventListener('pagehide', (event) => event.isTrusted && leave(), options);
  window.addEventListener('pageshow', (event) => event.isTrusted && connect(), options);
  if (window !== top) listenForMessages((message) => messages.add(message), replaced.signal);
  liveRuntime()?.onMessage.addListener(onSignal);
  if (isParsing()) document.addEventListener('DOMContentLoaded', connect, options);
  connect();
}
