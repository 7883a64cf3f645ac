import browser from 'webextension-polyfill';
import { Timer } from './timer';

const SAVE_DELAY_MS = 100;

/** One key of `storage.session`, which outlives a suspension of the background and never reaches the disk. */
export class SessionEntry<Value> {
  private isErased = false;
  private readonly saving = new Timer(() => {
    // When the quota is spent, the value lasts until the next suspension.
    browser.storage.session.set({ [this.key]: this.current() }).catch(() => undefined);
  });

  constructor(
    private readonly key: string,
    private readonly current: () => Value,
  ) {}

  async load(): Promise<Value | undefined> {
    return (await browser.storage.session.get(this.key))[this.key] as Value | undefined;
  }

  saveSoon(): void {
    if (!this.isErased) this.saving.ensure(SAVE_DELAY_MS);
  }

  /** For good: a late event must not bring it back. */
  erase(): void {
    this.isErased = true;
    this.saving.clear();
    void browser.storage.session.remove(this.key);
  }
}
