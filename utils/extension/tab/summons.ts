import type { TabState } from '../view-protocol';
import { summonCollector, type Page } from './page';

/** A collector that the browser has added by itself connects within this time of the load. */
const GRACE_MS = 500;

/** Finds out, once for each document, why its collector has not connected. */
export class Summons {
  private attempt: { outcome: TabState } | null = null;

  constructor(
    private readonly tabId: number,
    private readonly onOutcome: () => void,
  ) {}

  stateOf({ tab }: Page): TabState {
    if (!this.attempt && tab.status === 'complete' && !tab.discarded) {
      const attempt = (this.attempt = { outcome: 'scanning' as TabState });
      setTimeout(async () => {
        if (this.attempt !== attempt) return;
        attempt.outcome = await summonCollector(this.tabId);
        this.onOutcome();
      }, GRACE_MS);
    }
    return this.attempt?.outcome ?? 'scanning';
  }

  reset(): void {
    this.attempt = null;
  }
}
