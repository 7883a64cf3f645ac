import { expect, onTestFinished, test, vi } from 'vitest';
import { formatDuration, formatEntry, formatLocalTime, formatUtc } from '../../../components/views/format';

test.each([
  [0.4, '0 s'],
  [59, '59 s'],
  [3600, '1 h'],
  [3659, '1 h'],
  [-3720, '1 h 2 min'],
  [400 * 86_400, '1 y 35 d'],
])('writes %d seconds as %s', (seconds, text) => {
  expect(formatDuration(seconds)).toBe(text);
});

test('writes a date in UTC, and survives one out of range', () => {
  expect(formatUtc(1_700_000_000)).toBe('2023-11-14 22:13:20 UTC');
  expect(formatUtc(1e30)).toBe('a date out of range');
});

test('writes local time in the zone of the machine', () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('TZ', 'Asia/Kolkata');
  expect(formatLocalTime(1_700_000_000)).toMatch(/15.*3.43.20/);
  expect(formatLocalTime(1_700_000_000, true)).toMatch(/^0?3.43.20/);
  expect(formatLocalTime(1e30)).toBe('a date out of range');
});

test('shows the control characters of a key, which could otherwise reorder the line', () => {
  expect(formatEntry({ key: 'a\u202eb', path: 'token' })).toBe('a\\u202eb › token');
});
