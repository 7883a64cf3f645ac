import browser from 'webextension-polyfill';
import type { Settings } from '../model/settings';
import { now } from './clock';
import { isPaused, parseSettings, readStoredSettings } from './settings';
import type { SettingsView } from './view-protocol';

const KEY = 'settings';

/** The only thing that the extension writes to disk. */
export class SettingsStore {
  /** The defaults, until `loaded` settles. */
  view: SettingsView = readStoredSettings(undefined);
  readonly loaded: Promise<void>;
  private readonly listeners = new Set<() => void>();
  private previous = { settings: this.settings, until: 0 };

  constructor() {
    this.loaded = browser.storage.local.get(KEY).then(
      (stored) => void (this.view = readStoredSettings(stored[KEY])),
      (error: Error) => void (this.view.damaged = { reason: error.message, storedJson: '' }),
    );
    browser.storage.local.onChanged.addListener((changes) => {
      if (KEY in changes) void this.adopt(changes[KEY]?.newValue);
    });
  }

  get settings(): Settings {
    return this.view.settings;
  }

  /** Now, or at a time in Unix seconds. Firefox may tell of a request only after its site was resumed. */
  isPaused(url: string, at = Infinity): boolean {
    const { settings, until } = this.previous;
    return isPaused(this.settings, url) || (at < until && isPaused(settings, url));
  }

  /** Returns the way to stop. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  async save(settings: unknown): Promise<void> {
    await this.loaded;
    if (this.view.damaged) throw new Error('The stored settings are damaged. Discard them before saving.');
    await browser.storage.local.set({ [KEY]: parseSettings(settings) });
  }

  async discardDamaged(): Promise<void> {
    await this.loaded;
    if (this.view.damaged) await browser.storage.local.remove(KEY);
  }

  private async adopt(stored: unknown): Promise<void> {
    await this.loaded;
    this.previous = { settings: this.settings, until: now() };
    this.view = readStoredSettings(stored);
    for (const listener of this.listeners) listener();
  }
}
