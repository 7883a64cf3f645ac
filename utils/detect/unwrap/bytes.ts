import { Decompress } from 'fflate';
import { LimitError } from '../../model/limits';

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });
const NOT_ASCII = /[\x80-\xff]/;
// eslint-disable-next-line no-control-regex -- these mark binary data
const CONTROL = /[\0-\x08\x0e-\x1a]/;

/** One character for each byte. Takes both alphabets, padded or not. */
export function base64ToBinary(text: string): string | null {
  const digits = text.replaceAll('-', '+').replaceAll('_', '/');
  try {
    return atob(digits.endsWith('=') ? digits.replace(/={1,3}$/, '') : digits);
  } catch {
    return null;
  }
}

function binaryToBytes(binary: string): Uint8Array {
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export function base64ToBytes(text: string): Uint8Array | null {
  const binary = base64ToBinary(text);
  return binary === null ? null : binaryToBytes(binary);
}

/** Null when the bytes are not text. Latin-1 is no text here, since any bytes would pass as that. */
export function bytesToText(bytes: Uint8Array): string | null {
  try {
    const text = strictUtf8.decode(bytes);
    return CONTROL.test(text) ? null : text;
  } catch {
    return null;
  }
}

export function base64ToText(text: string): string | null {
  const binary = base64ToBinary(text);
  if (binary === null || CONTROL.test(binary)) return null;
  // `btoa` of a text with accents gives Latin-1.
  return NOT_ASCII.test(binary)
    ? (bytesToText(binaryToBytes(binary)) ?? (/^[{["]/.test(binary) ? binary : null))
    : binary;
}

/** Deflate grows about 1,000 times at most, so a slice this small cannot overshoot the limit by much. */
const SLICE = 2048;

/** Reads gzip, zlib or raw deflate. Null when the bytes are none of them. */
export function inflateText(bytes: Uint8Array, limit: number): string | null {
  const decoder = new TextDecoder();
  let text = '';
  let size = 0;
  const stream = new Decompress((chunk) => {
    size += chunk.length;
    if (size > limit) throw new LimitError(`It inflates to more than ${limit} bytes.`);
    text += decoder.decode(chunk, { stream: true });
  });
  try {
    for (let start = 0; start < bytes.length; start += SLICE) {
      stream.push(bytes.subarray(start, start + SLICE), start + SLICE >= bytes.length);
    }
  } catch (error) {
    if (error instanceof LimitError) throw error;
    return null;
  }
  return text === '' ? null : text;
}
