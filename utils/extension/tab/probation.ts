import type { PageReport } from '../../model/report';

const PROBATION_MS = 900;
/** A page that never stops loading still gets its grade. */
const LONGEST_LOAD_MS = 5000;

/**
 * A sign-in looks like an A between getting its tokens and storing them. So an A is shown only once it has
 * lasted, and a reading of storage begun after that has confirmed it.
 */
export class Probation {
  private since: number | null = null;
  private isServed = false;

  /** A number is the milliseconds after which to ask again. */
  review({ grade }: Pick<PageReport, 'grade'>, isLoading: boolean, now: number): 'show' | 'confirm' | number {
    if (grade !== 'A') {
      this.reset();
      return 'show';
    }
    if (this.isServed) return 'show';
    this.since ??= now;
    const left = this.since + (isLoading ? LONGEST_LOAD_MS : PROBATION_MS) - now;
    if (left > 0) return left;
    this.isServed = true;
    return 'confirm';
  }

  reset(): void {
    this.since = null;
    this.isServed = false;
  }
}
