import { access, constants, mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { GateOptions } from '../../utils/config/options';
import type { Report } from '../../utils/model/report';
import { renderText } from '../../utils/report/formats/text';
import { count, describeLocation, describeVerdict } from '../../utils/report/formats/wording';
import { renderReport, type Format } from '../../components/report/render';
import { naming, tell } from '../errors';
import { judge } from '../gate/gate';
import { readReport } from '../input/report';

export const EXIT = { passed: 0, gateFailed: 1, trouble: 2 };

const FORMAT_BY_EXTENSION: Record<string, Format> = {
  '.json': 'json',
  '.sarif': 'sarif',
  '.html': 'html',
  '.md': 'markdown',
  '.xml': 'junit',
};

export interface OutcomeFlags extends GateOptions {
  format?: Format;
  output?: string;
  baseline?: string;
}

/**
 * Writes the report that `produce` gives, applies the gate and returns the exit status.
 * A bad baseline or output file is refused first, so that it does not cost a long audit.
 */
export async function conclude(flags: OutcomeFlags, produce: () => Promise<Report>): Promise<number> {
  const baseline = flags.baseline === undefined ? undefined : await readReport(flags.baseline);
  const { output, format = FORMAT_BY_EXTENSION[extname(output ?? '').toLowerCase()] ?? 'text' } = flags;
  if (output !== undefined) await naming(`cannot write ${output}`, () => checkWritable(output));

  const report = await produce();
  if (output === undefined) process.stdout.write(renderForStdout(report, format));
  else {
    await naming(`cannot write ${output}`, () => writeFile(output, renderReport(report, format)));
    tell(`Wrote ${output}`);
  }
  return applyGate(report, flags, baseline);
}

function renderForStdout(report: Report, format: Format): string {
  if (format !== 'text') return renderReport(report, format);
  return renderText(report, { color: wantsColor(), width: process.stdout.columns || Infinity });
}

/** Says why each page failed, and returns the exit status. */
function applyGate({ pages }: Report, gate: GateOptions, baseline?: Report): number {
  let status = EXIT.passed;
  for (const page of pages) {
    const { reasons, findings } = judge(page, gate, baseline?.pages);
    for (const reason of reasons) tell(`Failed ${page.url}: ${reason}`);
    // The report lists old and new findings alike.
    for (const { severity, rule, location } of baseline ? findings : [])
      tell(`  New: ${severity} ${rule}${location ? ` at ${describeLocation(location)}` : ''}`);
    if (reasons.length > 0)
      status = Math.max(status, page.status === 'error' ? EXIT.trouble : EXIT.gateFailed);
    else if (page.status !== 'complete') tell(`Note on ${page.url}: ${describeVerdict(page)}`);
  }
  if (status === EXIT.passed) tell(`${count(pages.length, 'page')} passed the gate.`);
  return status;
}

/** Creates the file's folder, and leaves the file as it was. */
async function checkWritable(path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const found = await stat(path).catch(() => null);
  if (found?.isDirectory()) throw new Error('it is a folder');
  await access(found ? path : dirname(path), constants.W_OK);
}

function wantsColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && TERM !== 'dumb';
}
