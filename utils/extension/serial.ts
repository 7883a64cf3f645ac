/** Runs jobs one after another. */
export class Serial {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  get isIdle(): boolean {
    return this.waiting === 0;
  }

  run(job: () => Promise<void>): Promise<void> {
    this.waiting++;
    const done = this.last.then(job).finally(() => this.waiting--);
    this.last = done.catch(() => undefined);
    return done;
  }
}
