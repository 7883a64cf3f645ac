import { patiently } from '../../collect/pace';

/** Chrome adds some 20 bytes when it reopens an origin's idle databases. A write by the page adds more. */
const REOPENING_BYTES = import.meta.env.FIREFOX ? 0 : 100;
const TRUST_MS = 60_000;
/** About a minute of polls. A browser that hides the true figure cannot hide a database for longer. */
const LOOKS_PER_DOUBT = 15;

async function bytesInUse(): Promise<number | undefined> {
  try {
    return (await patiently(navigator.storage.estimate())).usage;
  } catch {
    // Only secure contexts have it.
    return undefined;
  }
}

/** Follows the origin's bytes in use, which the browser tells without opening a database. */
export class UsageGauge {
  private usage: number | undefined;
  private trustedUntil = 0;
  private equalLooks = 0;

  /** No database or cache has been made lately. One equal figure is too few: its files come before it is listed. */
  get isStill(): boolean {
    return this.equalLooks > 1 && this.equalLooks % LOOKS_PER_DOUBT !== 0;
  }

  /** Our own reading has shown in it. Then every write does too, and each reading costs the browser a reopening. */
  get showsEveryWrite(): boolean {
    return performance.now() < this.trustedUntil;
  }

  /** Whether the page has written since the last call, as far as this can tell. */
  async hasMoved(): Promise<boolean> {
    const before = this.usage;
    this.usage = await bytesInUse();
    this.equalLooks = before !== undefined && this.usage === before ? this.equalLooks + 1 : 0;
    if (before === undefined || this.usage === undefined) this.trustedUntil = 0;
    else if (Math.abs(this.usage - before) > REOPENING_BYTES) return true;
    else if (this.usage !== before) this.trustedUntil = performance.now() + TRUST_MS;
    return false;
  }
}
