import { TIMEOUT_MS, SLICE_MS } from './limits';

let sliceStart = 0;

/** Unlike a timer, a message is not delayed in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Call at the start of a task, so that the wait before it does not count as work. */
export function startSlice(): void {
  sliceStart = performance.now();
}

export function sliceIsSpent(): boolean {
  return performance.now() - sliceStart > SLICE_MS;
}

/** Lets the page run. */
export async function endSlice(): Promise<void> {
  await nextTask();
  startSlice();
}

/** Rejects with a `TimeoutError` when the answer is late. It does not stop the work. */
export function withTimeout<T>(answer: Promise<T>, timeMs = TIMEOUT_MS): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new DOMException('', 'TimeoutError')), timeMs);
    answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

const BURST_MS = 1000;

/** Holds repeated work to a share of the clock. Time that goes unused is saved for a burst. */
export class CpuBudget {
  /** The moment by which all work so far has been earned. */
  private earnedAt = -Infinity;

  constructor(
    private readonly share: number,
    private readonly longestWaitMs: number,
  ) {}

  get waitMs(): number {
    return Math.max(0, this.earnedAt - performance.now());
  }

  get available(): boolean {
    return this.waitMs === 0;
  }

  async spend<T>(work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    const end = performance.now();
    const from = Math.max(this.earnedAt, end - BURST_MS / this.share);
    // One slow answer, as from a database that the page holds, must not use up the savings.
    this.earnedAt = Math.min(
      from + Math.min((end - start) / this.share, this.longestWaitMs),
      end + this.longestWaitMs,
    );
    return result;
  }
}
