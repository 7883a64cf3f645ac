import { afterEach, expect, test, vi } from 'vitest';
import { emptyReadings } from '../../../utils/collect/reading';
import type { FrameMessage } from '../../../utils/extension/frame-protocol';
import { BackgroundPort } from '../../../utils/extension/frame/background-port';

afterEach(() => vi.unstubAllGlobals());

function connect() {
  const posted: FrameMessage[] = [];
  const event = { addListener: () => undefined };
  const port = { postMessage: posted.push.bind(posted), onMessage: event, onDisconnect: event };
  vi.stubGlobal('chrome', { runtime: { id: 'extension', connect: () => port } });
  const background = new BackgroundPort(vi.fn(), vi.fn());
  background.connect();
  return { background, posted };
}

const readings = emptyReadings();
readings.localStorage.entries.set('theme', 'dark');
const current = () => ({ readings, answered: 0, metaPolicies: [] });

test.each([
  ['in the midst of an update', 1],
  ['with another update waiting', 2],
])('a frame that is stopped %s sends everything when it is started again', async (_when, count) => {
  const { background, posted } = connect();
  const watching = new AbortController();
  const updates = Array.from({ length: count }, () => background.publish(current, watching.signal));
  await Promise.resolve();
  expect(posted).toHaveLength(1);
  watching.abort();
  background.forget();
  await Promise.all(updates);
  const whileStopped = posted.splice(0).slice(1);

  await background.publish(current, new AbortController().signal);
  expect(posted).toMatchObject([{ changes: [['localStorage', 'theme', 'dark', false]] }, { type: 'commit' }]);
  expect(whileStopped).toEqual([]);
});
