// Takes from one file what could hold a token: all of a text or a small file, and the texts in a SQLite database.
import { mayHoldToken, recordMayHoldToken } from '../detect/prefilter';
import type { Gap } from '../model/snapshot';
import { isText, mayBeText, SMALL, viewOf } from './bytes';
import { holdsCandidate, PIECE } from './candidate';
import { encode } from './encode';
import { FILES_BUDGET, MAX_ENTRY_LENGTH } from './limits';
import { endSlice, sliceIsSpent, withTimeout } from './pace';
import type { Search } from './search';

/** SQLite's pool of files puts a header of 4 KB before each database. */
const HEAD_BYTES = 8192;
const PRINTABLE_RUN = /[ -~]{16,}/g;

export interface FileContents {
  /** Null when nothing in it can matter. */
  json: string | null;
  loss?: Pick<Gap, 'cause' | 'reason'>;
}

async function bytesOf(file: Blob, start: number, length: number): Promise<Uint8Array> {
  return viewOf(await withTimeout(file.slice(start, start + length).arrayBuffer()));
}

const toLatin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes);
const isDatabase = (head: Uint8Array): boolean => toLatin1(head).includes('SQLite format 3\0');

/** The bytes that reading it takes: none for media, or for a large file of an unknown binary format. */
export async function costOf(file: File): Promise<number> {
  if (!recordMayHoldToken(file)) return 0;
  if (file.size <= SMALL) return file.size;
  const head = await bytesOf(file, 0, HEAD_BYTES);
  return isDatabase(head) || mayBeText(head) ? file.size : 0;
}

async function textsIn(database: File, mayMatter: Search): Promise<FileContents> {
  if (database.size > FILES_BUDGET.databaseBytes) {
    return { json: null, loss: { cause: 'limit', reason: 'A database file is larger than 256 MB.' } };
  }
  const texts = new Set<string>();
  for (let start = 0; start < database.size; start += PIECE.step) {
    for (const text of toLatin1(await bytesOf(database, start, PIECE.length)).match(PRINTABLE_RUN) ?? []) {
      if (holdsCandidate(text) && mayMatter(text)) texts.add(text);
    }
  }
  return texts.size > 0 ? encode([...texts]) : { json: null };
}

export async function contentsOf(file: File, search?: Search): Promise<FileContents> {
  const mayMatter: Search = (text) => mayHoldToken(text) || Boolean(search?.(text));
  const head = await bytesOf(file, 0, HEAD_BYTES);
  if (isDatabase(head)) return textsIn(file, mayMatter);
  if (file.size > MAX_ENTRY_LENGTH) {
    return { json: null, loss: { cause: 'limit', reason: 'A file is larger than 16 MB.' } };
  }
  if (!isText(head)) return encode(file, search);
  const text = await withTimeout(file.text());
  let isWanted = file.size <= SMALL;
  for (let start = 0; !isWanted && start < text.length; start += PIECE.step) {
    if (sliceIsSpent()) await endSlice();
    isWanted = mayMatter(text.slice(start, start + PIECE.length));
  }
  return { json: isWanted ? JSON.stringify(text) : null };
}
