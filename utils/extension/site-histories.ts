import type { SiteHistories } from '../watcher';
import { SessionEntry } from './session-entry';

/** What is known of each site's sign-in in one cookie store. The watchers of its tabs share it. */
export class SiteHistoryStore {
  readonly sites: SiteHistories = {};
  readonly loaded: Promise<void>;
  private readonly entry: SessionEntry<SiteHistories>;
  /** Each site's JSON, as it was last saved. */
  private saved = new Map<string, string>();

  constructor(
    cookieStore: string,
    private readonly onChange: (changedSites: Set<string>) => void,
  ) {
    this.entry = new SessionEntry(`sites-${cookieStore}`, () => {
      const changed = this.takeChanges();
      if (changed.size > 0) this.onChange(changed);
      return this.sites;
    });
    this.loaded = this.entry.load().then((stored) => {
      Object.assign(this.sites, stored);
      this.takeChanges();
    });
  }

  saveSoon(): void {
    this.entry.saveSoon();
  }

  erase(): void {
    this.entry.erase();
  }

  private takeChanges(): Set<string> {
    const before = this.saved;
    this.saved = new Map(Object.entries(this.sites).map(([site, known]) => [site, JSON.stringify(known)]));
    return new Set([...this.saved].flatMap(([site, json]) => (before.get(site) === json ? [] : [site])));
  }
}
