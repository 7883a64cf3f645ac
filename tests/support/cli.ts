import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import type { PageReport } from '../../utils/model/report';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/bin.js');

export interface Run {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  /** The output so far. */
  output: Run;
  done: Promise<Run>;
}

interface Surroundings {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

/** Does not block, since the test's own process serves the pages. */
export function start(command: string, args: string[], { cwd = ROOT, env }: Surroundings = {}): Running {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, NODE_ENV: undefined, ...env },
  });
  const output: Run = { status: null, stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const done = new Promise<Run>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ ...output, status }));
  });
  return { child, output, done };
}

/** Gives the output of a command that must succeed. */
export async function succeed(command: string, args: string[], surroundings?: Surroundings): Promise<string> {
  const { status, stdout, stderr } = await start(command, args, surroundings).done;
  if (status !== 0)
    throw new Error(`${command} ${args.join(' ')} exited with ${status}:\n${stdout}\n${stderr}`);
  return stdout;
}

/** Runs the built command. */
export function tokenscope(args: string[], surroundings?: Surroundings): Promise<Run> {
  return start(process.execPath, [BIN, ...args], surroundings).done;
}

export function pagesOf({ stdout, stderr }: Run): PageReport[] {
  if (stdout === '') throw new Error(`No report was written:\n${stderr}`);
  return JSON.parse(stdout).pages;
}

export function rulesOf({ findings }: PageReport): string[] {
  return [...new Set(findings.map(({ rule }) => rule))].sort();
}

export function readJson(...path: string[]): any {
  return JSON.parse(readFileSync(join(...path), 'utf8'));
}

/** A folder that lasts as long as the test file. `write` gives the new file's path. */
export function scratchFolder(): { folder: string; write(name: string, content: unknown): string } {
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    write(name, content) {
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
      return join(folder, name);
    },
  };
}
