import * as v from 'valibot';
import type { Read } from '../collect/reads';
import { parseJson } from '../model/json';
import { parseUrl } from '../model/site';
import { webOriginOf } from './web-url';

const MAX_TEXT_LENGTH = 1024;

const text = v.pipe(v.string(), v.maxLength(MAX_TEXT_LENGTH));
const readSchema = v.object({
  area: v.picklist(['localStorage', 'sessionStorage', 'cookie']),
  key: text,
  script: text,
});

/** The page can forge a report, so only these three fields pass, and of the script's address only a plain one. */
export function parseReadReport(message: unknown): Read | null {
  const { success, output } = v.safeParse(
    readSchema,
    typeof message === 'string' ? parseJson(message) : null,
  );
  const origin = success ? webOriginOf(output.script) : null;
  return success && origin ? { ...output, script: origin + parseUrl(output.script)?.pathname } : null;
}
