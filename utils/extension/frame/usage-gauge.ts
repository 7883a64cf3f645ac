import { estimateUsage, type Estimate } from '../../collect/has-files';

/** Chrome may add some 20 bytes when it reopens an origin's idle databases. A write by the page adds more. */
const REOPENING_BYTES = import.meta.env.FIREFOX ? 0 : 100;
/** About a minute of polls. A figure that misleads cannot hide a write for longer. */
const LOOKS_PER_DOUBT = 15;

/** Follows the origin's bytes in use, which the browser tells without opening a database. */
export class UsageGauge {
  private last: Estimate = {};
  private countsSingleBytes = false;
  private looks = 0;
  private equalLooks = 0;

  /** No database or cache has been made lately. One equal figure is too few: its files come before it is listed. */
  get isStill(): boolean {
    return this.equalLooks > 1 && !this.isInDoubt;
  }

  /** Our own reading has shown in it. Then every write does too, and each reading costs the browser a reopening. */
  get showsEveryWrite(): boolean {
    return this.countsSingleBytes && !this.isInDoubt;
  }

  /** Whether the page has written since the last call, as far as this can tell. */
  async hasMoved(): Promise<boolean> {
    const before = this.last;
    const now = (this.last = await estimateUsage());
    const change = Math.abs((now.usage ?? NaN) - (before.usage ?? NaN));
    this.looks++;
    this.equalLooks = change === 0 ? this.equalLooks + 1 : 0;
    if (Number.isNaN(change)) this.countsSingleBytes = false;
    else if (change > REOPENING_BYTES) return true;
    else this.countsSingleBytes ||= now.usageDetails?.indexedDB !== before.usageDetails?.indexedDB;
    return false;
  }

  private get isInDoubt(): boolean {
    return this.looks % LOOKS_PER_DOUBT === 0;
  }
}
