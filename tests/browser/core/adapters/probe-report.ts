declare const REPORT_TO: string;

let last: Promise<unknown> = Promise.resolve();

/** Sends to the test's server, in order. */
export function report(channel: string, value: unknown): void {
  last = last.then(() => fetch(`${REPORT_TO}/${channel}`, { method: 'POST', body: JSON.stringify(value) }));
}
