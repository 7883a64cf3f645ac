import browser from 'webextension-polyfill';
import type { Observation } from '../../model/observation';
import { observe } from '../../watch/observe';
import { createRecording, type Recording } from '../../watch/recording';
import { Timer } from '../timer';

const SAVE_DELAY_MS = 100;

/** What outlives a suspension of the background. It holds no value, and `storage.session` never reaches the disk. */
interface Saved {
  history?: Recording['history'];
  requested?: boolean;
  origin?: string | null;
  /** Fingerprints of the last report's tokens. */
  known?: string[];
}

const keyOf = (tabId: number): string => `tab-${tabId}`;

export const now = (): number => Date.now() / 1000;

/** What has been seen in one tab, from its first page until it closes. */
export class Journal {
  recording = createRecording(now());
  /** Whether the user has asked for this document to be scanned. */
  requested = false;
  /** Of the last document that was heard of. The request that wakes the background may have left it since. */
  origin: string | null = null;
  private known = new Set<string>();
  private readonly saving = new Timer(() => this.saveNow());

  constructor(private readonly tabId: number) {}

  static erase(tabId: number): void {
    void browser.storage.session.remove(keyOf(tabId));
  }

  async restore(): Promise<void> {
    const stored = await browser.storage.session.get(keyOf(this.tabId));
    const { history, requested = false, origin = null, known }: Saved = stored[keyOf(this.tabId)] ?? {};
    this.recording = createRecording(now(), history);
    this.requested = requested;
    this.origin = origin;
    this.known = new Set(known);
  }

  /** Says what the observation brought, if anything. */
  record(observation: Observation): 'new-token' | 'news' | null {
    if (!observe(this.recording, observation)) return null;
    const before = this.known.size;
    for (const fingerprint of this.recording.secrets.keys()) this.known.add(fingerprint);
    this.save();
    return this.known.size > before ? 'new-token' : 'news';
  }

  /** The known tokens that a text holds. */
  tokensIn(text: string | undefined): string[] {
    if (!text) return [];
    return [...this.recording.secrets.values()].flatMap(({ value }) => (text.includes(value) ? [value] : []));
  }

  noteReported(fingerprints: string[]): void {
    this.known = new Set([...fingerprints, ...this.recording.secrets.keys()]);
    this.save();
  }

  save(): void {
    this.saving.ensure(SAVE_DELAY_MS);
  }

  close(): void {
    this.saving.clear();
    Journal.erase(this.tabId);
  }

  private saveNow(): void {
    const saved: Saved = {
      history: this.recording.history,
      requested: this.requested,
      origin: this.origin,
      known: [...this.known],
    };
    // When the quota is spent, the history lasts until the next suspension.
    browser.storage.session.set({ [keyOf(this.tabId)]: saved }).catch(() => undefined);
  }
}
