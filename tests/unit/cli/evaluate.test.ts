import { afterEach, expect, it, vi } from 'vitest';
import { evaluateInDocument } from '../../../cli/page/evaluate';

afterEach(() => vi.useRealTimers());

it('throws nothing from its timer when the frame is detached during a reading', async () => {
  vi.useFakeTimers();
  let fail!: (error: Error) => void;
  const pending = new Promise((_, reject) => (fail = reject));
  const evaluate = vi.fn(() => pending);
  const reading = evaluateInDocument({ url: () => '', parentFrame: () => null, evaluate }, '0');
  evaluate.mockImplementation(() => {
    throw new Error('Attempted to use detached Frame');
  });
  await vi.advanceTimersByTimeAsync(1000);
  fail(new Error('closed'));
  await expect(reading).rejects.toThrow('closed');
});
