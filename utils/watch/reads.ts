// Credits a script with the tokens in the entries that it read.
import { redactUrl } from '../detect/redact';
import type { EntryRead } from '../model/event';
import { parseUrl } from '../model/site';
import type { Token, TokenLocation } from '../model/token';
import { addFact, type PageHistory } from './history';
import type { WatchState } from './state';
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
    .map(({ readers }) => addFact(page, readers, script))
    .includes(true);
}

export function noteRead(state: WatchState, page: PageHistory, read: EntryRead & { at: number }): boolean {
  if (state.reads.push(read) > MAX_WAITING) state.reads.shift();
  return credit(page, read, state.held?.tokens ?? []);
}

/** A script can read an entry before the scan has seen it. Call this before `held` is replaced. */
export function settleReads(state: WatchState, page: PageHistory, tokens: Token[], now: number): void {
  for (const read of state.reads)
    if (!state.held || now - read.at <= WAIT_SECONDS) credit(page, read, tokens);
  state.reads = [];
}
