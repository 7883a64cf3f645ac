import { recordMayHoldToken } from '../detect/prefilter';
import { MAX_ENTRY_LENGTH } from './limits';
import { endSlice } from './pace';
import { ownCopy } from './realm';

/** Bytes up to this size are kept whatever they are, since they may be a key or an encrypted token. */
export const SMALL = 16 * 1024;
const SAMPLE = 512;
/** A multiple of three, so that the base64 of the pieces can be joined. */
const PIECE = 3 * 8192;
const PIECES_PER_SLICE = 8;

export function isText(bytes: Uint8Array): boolean {
  return bytes.subarray(0, SAMPLE).every((byte) => byte >= 32 || (byte >= 9 && byte <= 13));
}

/** Whether these first bytes open a text, or something compressed. */
export function mayBeText(bytes: Uint8Array): boolean {
  return isText(bytes) || recordMayHoldToken(bytes.subarray(0, 2));
}

export async function toBase64(bytes: Uint8Array): Promise<string> {
  let text = '';
  for (let piece = 0; piece * PIECE < bytes.length; piece++) {
    if (piece % PIECES_PER_SLICE === PIECES_PER_SLICE - 1) await endSlice();
    const codes = bytes.subarray(piece * PIECE, (piece + 1) * PIECE);
    text += btoa(String.fromCharCode.apply(null, codes as unknown as number[]));
  }
  return text;
}

export function viewOf(value: ArrayBuffer | ArrayBufferView): Uint8Array {
  const own = ownCopy(value);
  return ArrayBuffer.isView(own)
    ? new Uint8Array(own.buffer, own.byteOffset, own.byteLength)
    : new Uint8Array(own);
}

export type Screened = Uint8Array | 'harmless' | 'too-long';

export function screenBytes(value: ArrayBuffer | ArrayBufferView): Screened {
  const bytes = viewOf(value);
  if (bytes.length <= SMALL) return bytes;
  if (!mayBeText(bytes)) return 'harmless';
  if (bytes.length > MAX_ENTRY_LENGTH) return 'too-long';
  return recordMayHoldToken(bytes) ? bytes : 'harmless';
}

/** Does not load media, nor a large file that is not text. */
export async function screenBlob(blob: Blob): Promise<Screened> {
  if (!recordMayHoldToken(blob)) return 'harmless';
  if (blob.size > SMALL && !mayBeText(viewOf(await blob.slice(0, SAMPLE).arrayBuffer()))) return 'harmless';
  return blob.size > MAX_ENTRY_LENGTH ? 'too-long' : screenBytes(await blob.arrayBuffer());
}
