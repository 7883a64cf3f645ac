/** Allows so many events in each period. */
export class RateLimit {
  private periodStart = -Infinity;
  private count = 0;

  constructor(
    private readonly events: number,
    private readonly periodMs: number,
  ) {}

  allows(now: number = Date.now()): boolean {
    if (now - this.periodStart >= this.periodMs) {
      this.periodStart = now;
      this.count = 0;
    }
    return ++this.count <= this.events;
  }
}
