// When to read storage again, and whether the last verdict can be shown.
import { READING_EFFORTS, type ReadingEffort } from '../model/event';
import type { Grade } from '../model/vocabulary';

/** A sign-in looks like an A between getting its tokens and storing them. An A must last this long first. */
const CONFIRM_SECONDS = 0.9;
/** A page that never stops loading still gets its grade. */
const LONGEST_LOAD_SECONDS = 5;
/** Plans this close together share a reading. */
const TOGETHER_SECONDS = 0.25;

const rank = (effort: ReadingEffort): number => READING_EFFORTS.indexOf(effort);

export class ReadingSchedule {
  private planned: { at: number; effort: ReadingEffort }[] = [];
  private lastThoroughAt = -Infinity;
  private gradeASince: number | null = null;
  private isGradeConfirmed = false;

  get nextAt(): number | null {
    return this.planned.length > 0 ? Math.min(...this.planned.map(({ at }) => at)) : null;
  }

  plan(at: number, effort: ReadingEffort): void {
    // Any check will do, but a reading that a conclusion waits for must not come too early.
    const earliest = effort === 'check' ? at - TOGETHER_SECONDS : at;
    const isCovered = this.planned.some(
      (other) =>
        rank(other.effort) >= rank(effort) && other.at >= earliest && other.at <= at + TOGETHER_SECONDS,
    );
    if (!isCovered) this.planned.push({ at, effort });
  }

  /** Takes the plans that are due, and gives the greatest effort that they ask for. */
  begin(now: number): ReadingEffort {
    const due = this.planned.filter(({ at }) => at <= now).map(({ effort }) => effort);
    this.planned = this.planned.filter(({ at }) => at > now);
    const effort = READING_EFFORTS.findLast((each) => due.includes(each)) ?? 'check';
    if (rank(effort) >= rank('thorough')) this.lastThoroughAt = now;
    return effort;
  }

  /** Whether a reading's grade stands. An A does once a thorough reading, begun after it had lasted, has given it too. */
  confirms(grade: Grade | null, isLoading: boolean, now: number): boolean {
    if (grade !== 'A') this.doubtGrade(true);
    if (grade !== 'A' || this.isGradeConfirmed) return true;
    this.gradeASince ??= now;
    const due = this.gradeASince + (isLoading ? LONGEST_LOAD_SECONDS : CONFIRM_SECONDS);
    this.isGradeConfirmed = this.lastThoroughAt >= due;
    if (!this.isGradeConfirmed) this.plan(Math.max(due, now), 'thorough');
    return this.isGradeConfirmed;
  }

  /** Without `restart`, a wait that is under way goes on, so that a stream of new tokens cannot put it off for ever. */
  doubtGrade(restart: boolean): void {
    if (restart || this.isGradeConfirmed) this.gradeASince = null;
    this.isGradeConfirmed = false;
  }
}
