import type { Runtime } from 'webextension-polyfill';
import { endSlice } from '../../collect/pace';
import { emptyReadings, FRAME_AREAS, type Readings } from '../../collect/reading';
import { FRAME_PORT, type FrameCommand, type FrameMessage, type FrameStatus } from '../frame-protocol';
import { changeLists } from './changes';
import { liveRuntime } from './runtime';
import { Serial } from '../serial';

/** The frame's end of its port. It sends only what has changed, and lets the background sleep otherwise. */
export class BackgroundPort {
  private port: Runtime.Port | null = null;
  private sent = emptyReadings();
  private sentStatus = '';
  private readonly sending = new Serial();

  constructor(
    private readonly onCommand: (command: FrameCommand) => void,
    private readonly onConnect: () => void,
  ) {}

  get isConnected(): boolean {
    return this.port !== null;
  }

  connect(): void {
    if (this.port) return;
    const port = liveRuntime()?.connect({ name: FRAME_PORT });
    if (!port) return;
    this.port = port;
    this.forget();
    this.onConnect();
    port.onMessage.addListener((command) => this.onCommand(command as FrameCommand));
    port.onDisconnect.addListener(() => {
      // Chrome logs an error to the page's console unless it is looked at.
      void liveRuntime()?.lastError;
      if (this.port === port) this.port = null;
    });
  }

  disconnect(): void {
    if (liveRuntime()) this.port?.disconnect();
    this.port = null;
  }

  forget(): void {
    this.sent = emptyReadings();
    this.sentStatus = '';
  }

  post(message: FrameMessage): void {
    try {
      this.port?.postMessage(message);
    } catch {
      // The background has gone, and the news of it is on its way.
      this.port = null;
    }
  }

  /** `current` is called when it is this update's turn. The background drops what comes once it has `stopped`. */
  publish(
    current: () => { readings: Readings } & Omit<FrameStatus, 'gaps'>,
    stopped: AbortSignal,
  ): Promise<void> {
    return this.sending.run(async () => {
      if (stopped.aborted) return;
      const { port } = this;
      const { readings, ...rest } = current();
      const gaps = Object.fromEntries(FRAME_AREAS.map((area) => [area, readings[area].gaps]));
      const status = { ...rest, gaps } as FrameStatus;
      let changed = JSON.stringify(status) !== this.sentStatus;
      for (const changes of changeLists(this.sent, readings)) {
        changed = true;
        if (!port) break;
        this.post({ type: 'changes', changes });
        await endSlice();
        if (stopped.aborted) return;
        if (this.port !== port) return this.connect();
      }
      // The background answers a new port with a scan, which sends everything.
      if (changed && !port) return this.connect();
      this.sent = readings;
      this.sentStatus = JSON.stringify(status);
      if (changed) this.post({ type: 'commit', status });
    });
  }
}
