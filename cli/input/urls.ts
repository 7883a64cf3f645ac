import { isLoopback, parseUrl } from '../../utils/model/site';

// In `localhost:3000`, what precedes the colon is no scheme.
const SCHEME = /^[a-z][a-z\d+.-]*:(?!\d+(?:[/?#]|$))/i;
const INVISIBLE = /[\u200b\ufeff]/g;

/** A host with no scheme gets `https`, or `http` on loopback. */
export function toWebUrl(typed: string): string {
  const text = typed.trim();
  const scheme = isLoopback(`http://${text}`) ? 'http' : 'https';
  const url = parseUrl(SCHEME.test(text) ? text : `${scheme}://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || !/^[\w.:[\]-]+$/.test(url.hostname) || /^\.*\//.test(text)) {
    throw new Error(`"${text}" is not an http or https URL`);
  }
  return url.href;
}

/** One URL a line. A `#` starts a comment at the start of a line or after a space. */
export function parseUrlList(text: string): string[] {
  const urls = text.split(/\r\n?|\n/).flatMap((line, index) => {
    const entry = line
      .replace(INVISIBLE, '')
      .replace(/(?:^|\s)#.*/, '')
      .trim()
      .replace(/^"(.*)"$/, '$1');
    try {
      if (/\s/.test(entry)) throw new Error('put one URL on a line, and write a space in it as %20');
      return entry === '' ? [] : [toWebUrl(entry)];
    } catch (cause) {
      throw new Error(`line ${index + 1}: ${(cause as Error).message}`, { cause });
    }
  });
  if (urls.length === 0) throw new Error('the list holds no URL');
  return urls;
}
