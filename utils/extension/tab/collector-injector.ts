import { Timer } from '../timer';
import type { TabState } from '../view-protocol';
import { injectCollector, type Page, type PageFrame } from './page';

/** A loaded page that has not run the collector in this time is not going to. */
const TIMEOUT_MS = 5000;
/** A busy browser can refuse a frame in the midst of a navigation, and that must not read as a restricted page. */
const RETRY_MS = 400;

interface Attempt {
  since: number;
  outcome: 'pending' | 'added' | 'refused';
}

/**
 * Adds the collector to a tab's frames, once for each document. The manifest could do that, but the browser then
 * sets up a script world in every frame while the page loads, also where nothing may be read.
 */
export class CollectorInjector {
  private attempts = new Map<number, Attempt>();
  private readonly nextLook = new Timer(() => this.onOutcome());

  constructor(
    private readonly tabId: number,
    private readonly onOutcome: () => void,
  ) {}

  /** Takes every frame that may be read and has not connected. */
  injectInto(silent: PageFrame[]): void {
    this.attempts = new Map(
      silent.map(({ frameId }) => [frameId, this.attempts.get(frameId) ?? this.attempt(frameId)]),
    );
  }

  /** What to show while the top frame has not connected. */
  stateOf({ tab }: Page): TabState {
    const attempt = this.attempts.get(0);
    if (!attempt || attempt.outcome === 'added' || tab.status !== 'complete') return 'scanning';
    if (attempt.outcome === 'refused') return 'restricted';
    const left = attempt.since + TIMEOUT_MS - Date.now();
    if (left <= 0) return 'needs-reload';
    this.nextLook.reset(left);
    return 'scanning';
  }

  onDocument(frameId: number): void {
    this.attempts.delete(frameId);
  }

  /** A frame that was still being set up may have been refused for that alone. */
  onLoaded(): void {
    this.attempts = new Map([...this.attempts].filter(([, { outcome }]) => outcome !== 'refused'));
  }

  reset(): void {
    this.attempts.clear();
    this.nextLook.clear();
  }

  private attempt(frameId: number): Attempt {
    const attempt: Attempt = { since: Date.now(), outcome: 'pending' };
    void this.inject(frameId, attempt).then((isAdded) => {
      attempt.outcome = isAdded ? 'added' : 'refused';
      if (!isAdded && frameId === 0) this.onOutcome();
    });
    return attempt;
  }

  private async inject(frameId: number, attempt: Attempt): Promise<boolean> {
    if (await injectCollector(this.tabId, frameId)) return true;
    if (frameId !== 0) return false;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    return this.attempts.get(frameId) === attempt && injectCollector(this.tabId, frameId);
  }
}
