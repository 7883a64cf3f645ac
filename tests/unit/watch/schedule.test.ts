import { expect, it } from 'vitest';
import { ReadingSchedule } from '../../../utils/watch/schedule';

it('gives the greatest effort of the plans that are due, and keeps the others', () => {
  const schedule = new ReadingSchedule();
  schedule.plan(10, 'quick');
  schedule.plan(11, 'thorough');
  schedule.plan(20, 'new-token');
  expect([schedule.begin(9), schedule.nextAt]).toEqual(['check', 10]);
  expect([schedule.begin(11), schedule.nextAt]).toEqual(['thorough', 20]);
});

it('lets close plans share a reading, which never comes too early', () => {
  const schedule = new ReadingSchedule();
  schedule.plan(10, 'quick');
  schedule.plan(9.9, 'quick');
  schedule.plan(10.1, 'check');
  expect(schedule.nextAt).toBe(10);
  schedule.plan(10.1, 'quick');
  schedule.begin(10);
  expect(schedule.nextAt).toBe(10.1);
});

it('shows any grade but an A at once', () => {
  const schedule = new ReadingSchedule();
  expect([schedule.confirms('B', false, 0), schedule.confirms(null, false, 0), schedule.nextAt]).toEqual([
    true,
    true,
    null,
  ]);
});

it.each([
  [false, 0.9],
  [true, 5],
])('holds an A back until a later thorough reading gives it too (loading: %s)', (isLoading, wait) => {
  const schedule = new ReadingSchedule();
  expect([schedule.confirms('A', isLoading, 0), schedule.nextAt]).toEqual([false, wait]);
  expect(schedule.confirms('A', isLoading, wait)).toBe(false);
  expect(schedule.begin(wait)).toBe('thorough');
  expect(schedule.confirms('A', isLoading, wait)).toBe(true);
  schedule.doubtGrade(false);
  expect(schedule.confirms('A', isLoading, wait + 1)).toBe(false);
});

it('does not let a stream of new tokens put an A off for ever', () => {
  const schedule = new ReadingSchedule();
  schedule.confirms('A', false, 0);
  schedule.doubtGrade(false);
  schedule.begin(1);
  expect(schedule.confirms('A', false, 1)).toBe(true);
});
