import browser from 'webextension-polyfill';
import type { PageReport } from '../../model/report';
import { Timer } from '../timer';

/** Chrome delays a sooner alarm, but keeps the background awake for this long anyway. */
const SHORTEST_ALARM_MS = 25_000;

/** When the report next goes out of date by itself, in Unix seconds. */
export function nextExpiry({ tokens, capturedAt }: Pick<PageReport, 'tokens' | 'capturedAt'>): number | null {
  const soonest = tokens
    .flatMap(({ expiresAt, locations }) => [expiresAt, ...locations.map(({ cookie }) => cookie?.expiresAt)])
    .reduce<number>((least, time) => (time && time >= capturedAt ? Math.min(least, time) : least), Infinity);
  return soonest - capturedAt < 366 * 24 * 3600 ? soonest : null;
}

/** Calls back when a token expires. If the background is asleep by then, an alarm named by the tab's id wakes it. */
export class ExpiryAlarm {
  private readonly timer: Timer;
  private time: number | null | undefined;

  constructor(
    private readonly tabId: number,
    onExpiry: () => void,
  ) {
    this.timer = new Timer(onExpiry);
  }

  set(time: number | null): void {
    if (time === this.time) return;
    this.time = time;
    this.timer.clear();
    if (time === null) return void browser.alarms.clear(String(this.tabId));
    const when = (time + 1) * 1000;
    if (when - Date.now() < SHORTEST_ALARM_MS) this.timer.ensure(when - Date.now());
    void browser.alarms.create(String(this.tabId), { when });
  }
}
