import { printable } from '../utils/report/formats/printable';
import { maskSentence } from '../utils/report/mask/urls';

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a part of its path is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOSPC: 'the disk is full',
};

/** The first line of what was thrown. Drivers append logs and stacks to theirs. */
export function causeOf(error: unknown): string {
  const { code = '', message } = (error ?? {}) as { code?: string; message?: string };
  return FILE_ERRORS[code] ?? (message ?? String(error)).trim().split('\n', 1).join('');
}

/** Says where a failure happened, in front of its cause. */
export async function naming<Result>(place: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw new Error(`${place}: ${causeOf(cause)}`, { cause });
  }
}

/** Writes a line to stderr. URLs and errors can carry tokens and terminal escapes. */
export function tell(line: string): void {
  process.stderr.write(`${printable(maskSentence(line))}\n`);
}
