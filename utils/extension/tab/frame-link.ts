import type { Runtime } from 'webextension-polyfill';
import { assembleFrame, pageValuesOf } from '../../collect/assemble';
import { emptyReadings, FRAME_AREAS } from '../../collect/reading';
import { originOf } from '../../model/site';
import type { FrameSnapshot, SignInControls } from '../../model/snapshot';
import type { Change, Effort, FrameCommand, FrameMessage } from '../frame-protocol';
import { applyChanges } from '../frame/changes';
import type { TabView } from '../view-protocol';
import { FrameGlobals } from './frame-globals';
import type { PageFrame } from './page';

/** The background's end of one document's port, and that document's storage. */
export class FrameLink {
  /** From the browser, like the tab and the frame: a message is never asked where it is from. */
  readonly origin: string;
  mode: 'new' | 'watching' | 'stopped' = 'new';
  isOwnSite = false;
  answered = -1;
  metaPolicies: string[] = [];
  controls?: SignInControls;
  progress: TabView['progress'] = null;
  /** Null while the page may not be read. */
  globals: FrameGlobals | null = null;
  private readings = emptyReadings();
  private uncommitted: Change[][] = [];
  private assembled: FrameSnapshot | null = null;

  constructor(
    private readonly port: Runtime.Port,
    private readonly onGlobals: () => void,
  ) {
    this.origin = originOf(port.sender?.url ?? '');
  }

  isFrom({ frameId, documentId, url }: PageFrame): boolean {
    const sender: Partial<PageFrame> = this.port.sender ?? {};
    const isSame =
      sender.documentId && documentId ? sender.documentId === documentId : sender.frameId === frameId;
    return isSame && this.origin === originOf(url);
  }

  snapshot(url: string): FrameSnapshot {
    const markup = this.readings.page;
    this.assembled ??= { ...assembleFrame(url, this.readings), page: pageValuesOf(markup) };
    const { page = [], gaps = [], ...stored } = this.assembled;
    const globals = this.globals?.contents;
    if (!globals) return { ...stored, url, gaps };
    return {
      ...stored,
      url,
      page: [...page, ...globals.values],
      gaps: [...gaps, ...markup.gaps, ...globals.gaps],
    };
  }

  scan(id: number, effort: Effort, searchTerms: string[], mayReadPage: boolean): void {
    this.mode = 'watching';
    const readsPage = mayReadPage && this.isOwnSite;
    this.send({ type: 'scan', id, effort, pollIfEmpty: this.isOwnSite, readsPage, searchTerms });
    if (!readsPage) return this.dropGlobals();
    this.globals ??= new FrameGlobals(this.port.sender ?? {}, this.onGlobals);
    this.globals.refresh(effort !== 'quick');
  }

  dropGlobals(): void {
    this.globals?.stop();
    this.globals = null;
  }

  stop(): void {
    if (this.mode === 'stopped') return;
    this.mode = 'stopped';
    this.answered = -1;
    this.progress = this.assembled = null;
    this.readings = emptyReadings();
    this.uncommitted = [];
    this.dropGlobals();
    this.send({ type: 'stop' });
  }

  send(command: FrameCommand): void {
    try {
      this.port.postMessage(command);
    } catch {
      // The document has gone, and the news of it is on its way.
    }
  }

  receive(message: FrameMessage): void {
    if (this.mode === 'stopped') return;
    if (message.type === 'changes') this.uncommitted.push(message.changes);
    else if (message.type === 'progress') this.progress = message.progress;
    else if (message.type === 'commit') {
      const { gaps, answered, metaPolicies, controls } = message.status;
      applyChanges(this.readings, this.uncommitted.splice(0).flat());
      for (const area of FRAME_AREAS) this.readings[area].gaps = gaps[area];
      this.answered = answered;
      this.metaPolicies = metaPolicies;
      this.controls = controls;
      this.assembled = null;
    }
  }
}
