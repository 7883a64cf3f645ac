/** One pending call of a function. */
export class Timer {
  private handle: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly action: () => void) {}

  get isSet(): boolean {
    return this.handle !== undefined;
  }

  /** Leaves a call that is already planned as it is, so a stream of events cannot put it off for ever. */
  ensure(delayMs: number): void {
    this.handle ??= setTimeout(() => {
      this.handle = undefined;
      this.action();
    }, delayMs);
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
