import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { WakeBacklog } from '../../../utils/extension/wake-backlog';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function listen() {
  const backlog = new WakeBacklog();
  const heard: string[] = [];
  const hear = ({ name }: { name: string; timeStamp: number }) => void heard.push(name);
  return { backlog, heard, other: backlog.inOrder(hear), redirect: backlog.inOrder(hear, { endsHop: true }) };
}

test('events that come listener by listener are given in the order of time', async () => {
  const { backlog, heard, other, redirect } = listen();
  backlog.hold(Promise.resolve());
  other({ name: 'document', timeStamp: 9 });
  other({ name: 'POST', timeStamp: 1 });
  other({ name: 'GET', timeStamp: 5 });
  await vi.advanceTimersByTimeAsync(250);
  redirect({ name: '303', timeStamp: 5 });
  const seenByReading = backlog.caughtUp().then(() => [...heard]);
  await vi.runAllTimersAsync();
  expect(await seenByReading).toEqual(['POST', '303', 'GET', 'document']);
  other({ name: 'later', timeStamp: 10 });
  expect(heard.at(-1)).toBe('later');
});

test('a reading does not wait for an empty backlog', async () => {
  const { backlog } = listen();
  backlog.hold(new Promise(() => undefined));
  await expect(backlog.caughtUp()).resolves.toBeUndefined();
});
