import { access, constants, mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { GateOptions } from '../../utils/config/options';
import type { Report } from '../../utils/model/report';
import { renderText } from '../../utils/report/formats/text';
import { describeVerdict } from '../../utils/report/formats/wording';
import { renderReport, type Format } from '../../utils/report/render';
import { naming, tell } from '../errors';
import { judge } from '../gate/gate';
import { readReport } from '../input/report';

export const EXIT = { passed: 0, gateFailed: 1, trouble: 2 };

export interface OutcomeFlags extends GateOptions {
  format: Format;
  output?: string;
  baseline?: string;
}

/**
 * Writes the report that `produce` gives, applies the gate and returns the exit status.
 * A bad baseline or output file is refused first, so that it does not cost a long audit.
 */
export async function conclude(flags: OutcomeFlags, produce: () => Promise<Report>): Promise<number> {
  const baseline = flags.baseline === undefined ? undefined : await readReport(flags.baseline);
  const { output } = flags;
  if (output !== undefined) await naming(`cannot write ${output}`, () => checkWritable(output));

  const report = await produce();
  const isColored = flags.format === 'text' && output === undefined && wantsColor();
  const text = isColored ? renderText(report, { color: true }) : renderReport(report, flags.format);
  if (output === undefined) process.stdout.write(text);
  else await naming(`cannot write ${output}`, () => writeFile(output, text));

  let status = EXIT.passed;
  for (const page of report.pages) {
    const { reasons } = judge(page, flags, baseline?.pages);
    for (const reason of reasons) tell(`Failed ${page.url}: ${reason}`);
    if (reasons.length > 0)
      status = Math.max(status, page.status === 'error' ? EXIT.trouble : EXIT.gateFailed);
    else if (page.status !== 'complete') tell(`Note on ${page.url}: ${describeVerdict(page)}`);
  }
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
