import { patiently } from '../../collect/pace';

/** Chrome adds some 20 bytes when it reopens an origin's idle databases. A write by the page adds more. */
const REOPENING_BYTES = import.meta.env.FIREFOX ? 0 : 100;
const TRUST_MS = 60_000;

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

  /** Our own reading has shown in it. Then every write does too, and each reading costs the browser a reopening. */
  get showsEveryWrite(): boolean {
    return performance.now() < this.trustedUntil;
  }

  /** Whether the page has written since the last call, as far as this can tell. */
  async hasMoved(): Promise<boolean> {
    const before = this.usage;
    this.usage = await bytesInUse();
    if (before === undefined || this.usage === undefined) this.trustedUntil = 0;
    else if (Math.abs(this.usage - before) > REOPENING_BYTES) return true;
    else if (this.usage !== before) this.trustedUntil = performance.now() + TRUST_MS;
    return false;
  }
}
