import { onTestFinished } from 'vitest';
import { until } from '../../demo/until';
import { start } from './cli';

/** The environment in which a window can open. Where there is no display, a virtual one lasts as long as the test. */
export async function displayEnvironment(): Promise<NodeJS.ProcessEnv> {
  if (process.platform !== 'linux' || process.env.DISPLAY) return {};
  // Xvfb picks a free display, and prints its number when it is ready.
  const { child, output, done } = start('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-noreset']);
  onTestFinished(async () => {
    child.kill();
    await done;
  });
  await Promise.race([until('a virtual display', () => output.stdout.endsWith('\n')), done]);
  if (output.stdout === '') throw new Error(`Xvfb did not start:\n${output.stderr}`);
  return { DISPLAY: `:${output.stdout.trim()}` };
}
