// Reads the Netscape cookie file that curl, wget and browser extensions save.
import type { Cookie, Gap } from '../../utils/model/snapshot';

const HEADER = /^\s*#\s*(?:Netscape )?HTTP Cookie File/i;
const HTTP_ONLY = /^#HttpOnly_/i;
/** Domain, subdomains too, path, Secure, expiry, name and value. A paste can turn the tabs into spaces. */
const LINE = /^(\S+)\s+(TRUE|FALSE)\s+(\/[^\t]*?)\s+(TRUE|FALSE)\s+(?:(-?\d+)(?:\.\d+)?\s+)?(\S+)\s*(.*)$/i;

const NO_HTTP_ONLY: Gap = {
  area: 'cookie',
  cause: 'not-captured',
  reason:
    'No line starts with #HttpOnly_, so each cookie is taken as readable. Some tools leave that mark out.',
};

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/).map((line) => line.trim());
const isEntry = (line: string): boolean => line !== '' && (!line.startsWith('#') || HTTP_ONLY.test(line));

export function isCookiesTxt(text: string): boolean {
  return !/^\s*["[{]/.test(text) && (HEADER.test(text) || linesOf(text).some((line) => LINE.test(line)));
}

function parseLine(line: string): Cookie | null {
  const [, host, subdomains = '', path, secure = '', expires = 0, name, value = ''] =
    LINE.exec(line.replace(HTTP_ONLY, '')) ?? [];
  if (host === undefined || name === undefined) return null;
  const isTrue = (flag: string): boolean => flag.toUpperCase() === 'TRUE';
  return {
    ...{ name, value, path },
    domain: isTrue(subdomains) ? host.replace(/^\.?/, '.') : host,
    expires: Number(expires),
    httpOnly: HTTP_ONLY.test(line),
    secure: isTrue(secure),
    sameSiteUnknown: true,
  };
}

/** Gives it in the shape of a JSON file. A malformed line becomes a gap. */
export function parseCookiesTxt(text: string): { cookies: Cookie[]; gaps: Gap[] } {
  const cookies: Cookie[] = [];
  const gaps: Gap[] = [];
  for (const [index, line] of linesOf(text).entries()) {
    if (!isEntry(line)) continue;
    const cookie = parseLine(line);
    const reason = `Line ${index + 1} does not have the seven fields of a cookie.`;
    if (cookie) cookies.push(cookie);
    else gaps.push({ area: 'cookie', cause: 'unreadable', reason });
  }
  if (cookies.length === 0)
    throw new Error(`the cookie file holds no cookie. ${gaps[0]?.reason ?? ''}`.trim());
  return { cookies, gaps: cookies.some(({ httpOnly }) => httpOnly) ? gaps : [...gaps, NO_HTTP_ONLY] };
}
