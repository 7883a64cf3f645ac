/** One pending call of a function. */
export class Timer {
  private handle: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly action: () => void) {}

  get isSet(): boolean {
    return this.handle !== undefined;
  }

  /** Leaves a call that is already planned as it is, so a stream of events cannot put it off for ever. */
  ensure(delayMs: number): void {
    // A browser cuts the delay to 32 bits, which can turn a time long past into one weeks ahead.
    const delay = Math.max(0, delayMs);
    this.handle ??= setTimeout(() => {
      this.handle = undefined;
      this.action();
    }, delay);
  }

  reset(delayMs: number): void {
    this.clear();
    this.ensure(delayMs);
  }

  clear(): void {
    clearTimeout(this.handle);
    this.handle = undefined;
  }
}
