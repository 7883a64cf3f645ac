import { sha256 } from '@noble/hashes/sha2.js';

const encoder = new TextEncoder();
const HEX_DIGITS = encoder.encode('0123456789abcdef');

// Making a hasher and its buffers costs more than hashing a token, so one set serves every call.
const blank = sha256.create();
const hasher = sha256.create();
const input = new Uint8Array(8192);
const digest = new Uint8Array(sha256.outputLen);

/** Joining the digits one by one would leave a rope, which each later lookup pays for. */
function toHex(bytes: Uint8Array): string {
  const codes: number[] = [];
  for (const byte of bytes) codes.push(HEX_DIGITS[byte >> 4] as number, HEX_DIGITS[byte & 15] as number);
  return String.fromCharCode(...codes);
}

/** The SHA-256 of the text's UTF-8, in hex. Nothing of the text stays in the buffers. */
export function fingerprint(text: string): string {
  const fits = 3 * text.length <= input.length;
  const bytes = fits ? input.subarray(0, encoder.encodeInto(text, input).written) : encoder.encode(text);
  blank._cloneInto(hasher).update(bytes).digestInto(digest);
  hasher.destroy();
  bytes.fill(0);
  return toHex(digest);
}
