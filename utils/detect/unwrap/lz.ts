import LZString from 'lz-string';
import { LimitError } from '../../model/limits';
import { LZ_BASE64_PREFIX, LZ_WIDE_PREFIX, startsWith, TYPE_TAG_PREFIX } from './encoding-prefixes';

const BASE64_FORM = startsWith(LZ_BASE64_PREFIX);
const WIDE_FORM = startsWith(LZ_WIDE_PREFIX);
const TAGGED_WIDE_FORM = startsWith(`(?:${TYPE_TAG_PREFIX})?${LZ_WIDE_PREFIX}`);
/** lz-string fills its last character, and may add three more and a space. */
const PADDING_BITS = 48;
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Reads numbers, low bit first, from characters of `width` bits. Gives NaN past the end. */
function bitReader(
  length: number,
  width: number,
  unitAt: (index: number) => number,
): (bits: number) => number {
  let position = 0;
  return (bits) => {
    if (position + bits > length * width) return NaN;
    let value = 0;
    for (let bit = 0; bit < bits; bit++, position++) {
      value |= ((unitAt(Math.floor(position / width)) >> (width - 1 - (position % width))) & 1) << bit;
    }
    return value;
  };
}

/** The library has no bound on its output, so this follows the codes first and adds up lengths only. */
function isCompleteStream(read: (bits: number) => number, limit: number): boolean {
  const lengths = [0, 0, 0];
  let previous = 0;
  let total = 0;
  for (;;) {
    let code = read(32 - Math.clz32(lengths.length));
    if (code === 2) return total > 0 && Number.isNaN(read(PADDING_BITS));
    if (code < 2) {
      read(code === 0 ? 8 : 16);
      code = lengths.push(1) - 1;
    }
    const length = code === lengths.length ? previous + 1 : lengths[code];
    if (length === undefined) return false;
    if (previous > 0) lengths.push(previous + 1);
    previous = length;
    total += length;
    if (total > limit) throw new LimitError(`It inflates to more than ${limit} characters.`);
  }
}

/** The wide forms may begin or end with a character that counts as white space. */
export function trimUnlessLz(text: string): string {
  const trimmed = text.trim();
  return trimmed.length < text.length && TAGGED_WIDE_FORM.test(text) ? text : trimmed;
}

/** Opens any of lz-string's text forms. Null when the text is none of them. */
export function decompressLz(text: string, limit: number): string | null {
  const isStream = (source: string, width: number, unitAt: (index: number) => number): boolean =>
    isCompleteStream(bitReader(source.length, width, unitAt), limit);

  if (BASE64_FORM.test(text)) {
    // The URI form differs in one digit, and a query string turns its `+` into a space.
    const digits = text.replaceAll('-', '/').replaceAll(' ', '+');
    const valid = isStream(digits, 6, (index) => DIGITS.indexOf(digits.charAt(index)) & 63);
    return valid ? LZString.decompressFromBase64(digits) : null;
  }
  if (!WIDE_FORM.test(text)) return null;
  if (text.endsWith(' ') && isStream(text, 15, (index) => text.charCodeAt(index) - 32)) {
    return LZString.decompressFromUTF16(text);
  }
  return isStream(text, 16, (index) => text.charCodeAt(index)) ? LZString.decompress(text) : null;
}
