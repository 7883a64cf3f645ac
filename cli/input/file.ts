import { constants } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { parse } from 'lossless-json';
import { naming } from '../errors';

/** Reads a file as people save it. Any failure names the file. */
export function readTextFile<Result>(
  path: string,
  parse: (text: string) => Result | Promise<Result>,
): Promise<Result> {
  return naming(path, async () => parse(decodeText(unpack(await readFile(path)))));
}

export function readJsonFile<Result>(
  path: string,
  parse: (json: unknown) => Result | Promise<Result>,
): Promise<Result> {
  return readTextFile(path, (text) => parse(parseJson(text)));
}

/** Large sitemaps are served as `.xml.gz`. */
function unpack(bytes: Buffer): Buffer {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return isGzip ? gunzipSync(bytes, { maxOutputLength: constants.MAX_STRING_LENGTH }) : bytes;
}

export function detectEncoding([first, second]: Uint8Array): string {
  // Without a byte-order mark, the first character is ASCII, which UTF-16 pads with a zero.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'UTF-16BE';
  return 'UTF-8';
}

function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const place = describePosition(lenient, lenient.indexOf('\ufffd'));
    throw new Error(`not valid ${encoding} at ${place}. Save it as UTF-8.`);
  }
  if (text.includes('\0')) throw new Error('not text in UTF-8 or UTF-16. Save it as UTF-8.');
  return text.trimEnd().replace(/^\ufeff+/, '');
}

export function parseJson(text: string): unknown {
  if (text === '') throw new Error('the file is empty');
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`not valid JSON${describeSyntaxError((cause as Error).message, text)}`, { cause });
  }
}

/** V8 quotes the text around some faults, and that may be part of a token. */
function describeSyntaxError(message: string, text: string): string {
  const [, fault, position] = /^(.*?)(?: in JSON)? at position (\d+)/.exec(message) ?? [];
  if (fault) return ` at ${describePosition(text, Number(position))}: ${fault}`;
  const unexpected = /^Unexpected (?:token '.'|end of JSON input)/s.exec(message)?.[0] ?? 'unexpected text';
  const found = findFault(text);
  if (found === null) return `: ${unexpected}`;
  const hint = /^(?:\/[/*]|#)/.test(text.slice(found, found + 2)) ? '. JSON has no comments.' : '';
  return ` at ${describePosition(text, found)}: ${unexpected}${hint}`;
}

/** V8 gives no position for some faults, and this parser does. */
function findFault(text: string): number | null {
  try {
    parse(text, null, { onDuplicateKey: () => undefined });
  } catch (error) {
    const position = / at position (\d+)$/.exec((error as Error).message)?.[1];
    if (position) return Number(position);
  }
  return null;
}

function describePosition(text: string, position: number): string {
  const lines = text.slice(0, position).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}
