import { isSandboxed } from '../../collect/sandbox';
import type { FrameCommand, FrameSignal } from '../frame-protocol';
import { liveRuntime } from './runtime';
import { Uplink } from './uplink';
import { Watcher } from './watcher';

/** The extension's own world in this frame, which the page cannot see. */
const world = globalThis as { stopCollector?: () => void };

/** A sandboxed frame has no storage, and the parent of a frame of the same origin reads it already. */
function isRedundant(): boolean {
  return window !== window.parent && (isSandboxed() || window.frameElement !== null);
}

export function startCollector(): void {
  if (isRedundant()) return;
  let watcher: Watcher | null = null;
  const uplink = new Uplink(onCommand, () => watcher?.restartCount());

  function stopWatching(): void {
    watcher?.stop();
    watcher = null;
    uplink.forget();
  }

  function onCommand(command: FrameCommand): void {
    if (command.type === 'scan') {
      watcher ??= new Watcher(uplink);
      watcher.pollIfEmpty = command.pollIfEmpty;
      watcher.seek(command.searchTerms);
      void watcher.scan(command.effort, command.id);
    } else if (command.type === 'complete-scan') void watcher?.scanCompletely();
    else if (command.type === 'cancel-scan') watcher?.cancelScan();
    else stopWatching();
  }

  function onSignal(signal: unknown): undefined {
    if ((signal as FrameSignal) === 'connect') uplink.connect();
    else void watcher?.check();
  }

  /** An open port or database would keep the page out of the back/forward cache. */
  function leave(): void {
    stopWatching();
    uplink.disconnect();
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
  window.addEventListener('pageshow', (event) => event.isTrusted && uplink.connect(), options);
  liveRuntime()?.onMessage.addListener(onSignal);
  uplink.connect();
}
