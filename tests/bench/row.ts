/** One line of the benchmark's table. Each text is ready to print, with its unit. */
export interface Row {
  work: string;
  measured: string;
  baseline: string;
  target: string;
  met: boolean;
}
