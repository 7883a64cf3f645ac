import type { Gap } from '../model/snapshot';
import { KEPT, WHOLE } from './limits';
import type { Reading } from './reading';

const NO_ROOM = { cause: 'limit', reason: 'More of it looks like tokens than can be kept.' } as const;

/** Gathers the reading of one store, cache or file system, within the limits. */
export class RecordBuffer implements Reading {
  readonly entries = new Map<string, string>();
  readonly gaps: Gap[] = [];
  /** The size of all that was read to make it, kept or not. */
  weight = 0;
  private length = 0;

  constructor(
    private readonly area: 'indexedDB' | 'cacheStorage' | 'opfs',
    private readonly name?: string,
  ) {}

  /** Whether to keep an entry of a small store, although the prefilter sees nothing in it. */
  hasRoomFor(length: number): boolean {
    return length <= WHOLE.shortLength || this.length + length <= WHOLE.length;
  }

  get isFull(): boolean {
    return this.gaps.some(({ reason }) => reason === NO_ROOM.reason);
  }

  /** False when there was no room. */
  keep(id: string, json: string): boolean {
    if (this.entries.has(id)) return true;
    if (this.entries.size >= KEPT.records || this.length + json.length > KEPT.length) {
      this.miss(NO_ROOM);
      return false;
    }
    this.entries.set(id, json);
    this.length += json.length;
    return true;
  }

  /** Notes each reason once, so that a store full of bad records gives a short report. */
  miss({ cause, reason }: Pick<Gap, 'cause' | 'reason'>, entry?: string): void {
    if (this.gaps.some((gap) => gap.reason === reason)) return;
    const key = [this.name, entry].filter((part) => part !== undefined).join('/') || undefined;
    this.gaps.push({ area: this.area, key, cause, reason });
  }

  missPastBudget(entry?: string): void {
    this.miss({ cause: 'budget', reason: 'It is larger than an automatic scan reads.' }, entry);
  }
}
