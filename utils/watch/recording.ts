import type { Detection } from '../detect';
import type { Entry } from '../detect/entries';
import type { KnownToken } from '../detect/known-tokens';
import type { EntryRead } from '../model/observation';
import type { PageReport } from '../model/report';
import type { Token, TokenSecret } from '../model/token';
import type { History, PageHistory, Track } from './history';

export interface LastSeen {
  report: PageReport;
  hazards: Detection['hazards'];
  /** Of the last document that held readable tokens. The page after a sign-out may have another. */
  restrictsScripts: PageHistory['restrictsScripts'];
}

/** One tab's watch. Only `history` may be stored: the rest holds values, and can be lost without harm. */
export interface Recording {
  history: History;
  /** By fingerprint. */
  secrets: Map<string, TokenSecret>;
  /** The last storage read in the current document, with the page's own texts. */
  held: { entries: Entry[]; tokens: Token[] } | null;
  /** Reads of entries that were not yet known to hold a token. */
  reads: (EntryRead & { at: number })[];
  /** By origin, for the summary. */
  lastSeen: Map<string, LastSeen>;
}

export function createRecording(now: number, history: History = { startedAt: now, pages: [] }): Recording {
  return { history, secrets: new Map(), held: null, reads: [], lastSeen: new Map() };
}

/** A JWT needs no seeking: it shows itself. */
export function knownTokensOf(tracks: Track[], { secrets }: Recording): KnownToken[] {
  return tracks
    .filter(({ token }) => token.format !== 'jwt')
    .map(({ token: { fingerprint, length } }) => ({
      fingerprint,
      length,
      value: secrets.get(fingerprint)?.value,
    }));
}

/** Drops the values and reports of what has left the history. */
export function forgetUntracked({ history, secrets, lastSeen }: Recording): void {
  const tracked = new Set(
    history.pages.flatMap(({ tracks }) => tracks.map(({ token }) => token.fingerprint)),
  );
  for (const fingerprint of secrets.keys()) if (!tracked.has(fingerprint)) secrets.delete(fingerprint);
  for (const origin of lastSeen.keys())
    if (!history.pages.some((page) => page.origin === origin)) lastSeen.delete(origin);
}
