import { redactUrl } from '../detect/redact';
import type { EntryRead } from '../model/observation';
import { parseUrl } from '../model/site';
import type { Token, TokenLocation } from '../model/token';
import { addOnce, type PageHistory } from './history';
import type { Recording } from './recording';
import { findTrack } from './tracks';

const MAX_WAITING = 200;
const MAX_URL = 300;
/** A token that turns up later than this after a read was not there to be read. */
const WAIT_SECONDS = 2;

function exposes({ area, key, origin }: EntryRead, location: TokenLocation): boolean {
  if (area === 'cookie') return location.place === 'readableCookie';
  return location.area === area && location.key === key && location.origin === origin;
}

function credit(page: PageHistory, read: EntryRead, tokens: Token[]): boolean {
  const url = parseUrl(read.script);
  if (!url || !/^(?:https?|blob):$/.test(url.protocol) || url.origin === 'null') return false;
  const exposed = tokens.filter(({ locations }) => locations.some((location) => exposes(read, location)));
  if (exposed.length === 0) return false;
  const script = redactUrl(url.origin + (url.protocol === 'blob:' ? '' : url.pathname)).slice(0, MAX_URL);
  return exposed
    .flatMap(({ fingerprint }) => findTrack(page, fingerprint) ?? [])
    .map(({ readers }) => addOnce(readers, script))
    .includes(true);
}

export function noteRead(recording: Recording, page: PageHistory, read: EntryRead & { at: number }): boolean {
  if (recording.reads.push(read) > MAX_WAITING) recording.reads.shift();
  return credit(page, read, recording.held?.tokens ?? []);
}

/** A script can read an entry before the scan has seen it. Call this before `held` is replaced. */
export function settleReads(recording: Recording, page: PageHistory, tokens: Token[], now: number): void {
  for (const read of recording.reads)
    if (!recording.held || now - read.at <= WAIT_SECONDS) credit(page, read, tokens);
  recording.reads = [];
}
