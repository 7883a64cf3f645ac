import { execFileSync } from 'node:child_process';

/** The live processes, each with its parent. */
export function processes(): Map<number, number> {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).split('\n');
  const live = lines.filter((line) => /\d\s+[^Z\d\s]/.test(line));
  return new Map(live.map((line) => line.match(/\d+/g)!.map(Number) as [number, number]));
}

/** A process comes before its own children. */
export function descendants(ancestor: number, all = processes()): number[] {
  return [...all].flatMap(([pid, parent]) => (parent === ancestor ? [pid, ...descendants(pid, all)] : []));
}
