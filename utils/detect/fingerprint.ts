import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';

const encoder = new TextEncoder();

export function fingerprint(text: string): string {
  return bytesToHex(sha256(encoder.encode(text)));
}
