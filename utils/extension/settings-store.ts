import browser from 'webextension-polyfill';
import type { Settings } from '../model/settings';
import { parseSettings, readStoredSettings } from './settings';
import type { SettingsView } from './view-protocol';

const KEY = 'settings';

/** The only thing that the extension writes to disk. */
export class SettingsStore {
  /** The defaults, until `loaded` settles. */
  view: SettingsView = readStoredSettings(undefined);
  readonly loaded: Promise<void>;
  private readonly listeners = new Set<() => void>();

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
    this.view = readStoredSettings(stored);
    for (const listener of this.listeners) listener();
  }
}
