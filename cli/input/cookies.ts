import * as v from 'valibot';
import { validate } from '../../utils/config/validate';
import type { Cookie, Gap } from '../../utils/model/snapshot';
import { causeOf } from '../errors';

/** As drivers and the browsers' cookie APIs spell it. */
const SAME_SITE = new Map([
  ['strict', 'Strict'],
  ['lax', 'Lax'],
  ['none', 'None'],
  ['no_restriction', 'None'],
  ['unspecified', null],
  ['default', null],
  ['', null],
]);

const cookieSchema = v.object({
  name: v.string(),
  value: v.string(),
  domain: v.nullish(v.string()),
  path: v.nullish(v.string()),
  expires: v.nullish(v.number()),
  httpOnly: v.nullish(v.boolean()),
  secure: v.nullish(v.boolean()),
  sameSite: v.nullish(v.string()),
});

/** Gives the cookie, or nothing when it is malformed. A gap names the field that could not be read. */
export function parseCookie(cookie: Cookie, gaps: Gap[]): Cookie[] {
  const miss = (reason: string): void =>
    void gaps.push({ area: 'cookie', key: cookie.name, cause: 'unreadable', reason });
  try {
    validate(cookieSchema, cookie);
  } catch (error) {
    miss(`It is malformed: ${causeOf(error)}.`);
    return [];
  }
  const sameSite = SAME_SITE.get(cookie.sameSite?.trim().toLowerCase() ?? '');
  if (sameSite === undefined) miss('Its sameSite is not Strict, Lax or None, and is taken as unset.');
  return [{ ...cookie, sameSite }];
}
