// The one watcher behind every face: events in, knowledge out. It is pure, and its clock is the events' time.
import { errorReport, inspect, type Inspection, summarize } from './audit';
import { redactorFor } from './detect/redact-detection';
import { searchTermOf } from './detect/search-term';
import type { Config } from './model/config';
import { READING_EFFORTS, type ReadingEffort, type WatchEvent } from './model/event';
import type { Observation } from './model/observation';
import type { PageReport } from './model/report';
import { originOf, parseUrl } from './model/site';
import type { History } from './watch/history';
import { observe } from './watch/observe';
import { isTokenHeader } from './watch/protocol';
import { createRecording, type Recording } from './watch/recording';

/** What is known of each site's sign-in, by site. The watchers of one cookie store share one such object. */
export type SiteHistories = Record<string, object>;

export interface WatcherOptions {
  config?: Config;
  /** Of this tab, from before a suspension. */
  history?: History;
  sites?: SiteHistories;
}

/** Follows one tab. */
export class Watcher {
  config: Config;
  readonly sites: SiteHistories;
  /** The verdict on the last storage reading of the present document. */
  latest: Inspection | null = null;
  private readonly recording: Recording;
  private planned: { at: number; effort: ReadingEffort }[] = [];

  constructor(now: number, { config = {}, history, sites = {} }: WatcherOptions = {}) {
    this.config = config;
    this.sites = sites;
    this.recording = createRecording(now, history);
  }

  /** JSON with no value in it, like `sites`. Both may be stored, and given to a later watcher. */
  get history(): History {
    return this.recording.history;
  }

  /** When to read storage again, in Unix seconds. It may lie in the past. */
  get nextReadingAt(): number | null {
    return this.planned.length > 0 ? Math.min(...this.planned.map(({ at }) => at)) : null;
  }

  /** False while `latest` may be a passing state. The readings that `nextReadingAt` asks for settle it. */
  get isGradeReady(): boolean {
    return this.latest !== null;
  }

  /** True when `history` or `sites` has changed. */
  observe(event: WatchEvent): boolean {
    const { at, pageUrl } = event;
    const hasChanged = this.translate(event)
      .map((seen) => observe(this.recording, { ...seen, at, pageUrl } as Observation))
      .includes(true);
    if (event.kind === 'document') this.latest = null;
    if (event.kind === 'storage') this.latest = inspect(event.snapshot, this.config, this.recording);
    else if (hasChanged) this.planned.push({ at, effort: 'new-token' }, { at: at + 4.2, effort: 'quick' });
    return hasChanged || event.kind === 'storage';
  }

  /** Call it as a reading starts. Unless it gives `check`, the next storage event must come from that reading. */
  beginReading(now: number): ReadingEffort {
    const due = this.planned.filter(({ at }) => at <= now).map(({ effort }) => effort);
    this.planned = this.planned.filter(({ at }) => at > now);
    return READING_EFFORTS.findLast((effort) => due.includes(effort)) ?? 'check';
  }

  /** Pieces of the tokens that this origin has sent or been given, by which to find them in its large stores. */
  searchTerms(origin: string): string[] {
    const tracks = this.history.pages.find((page) => page.origin === origin)?.tracks ?? [];
    return tracks.flatMap(({ inTraffic, token }) => {
      const secret = inTraffic && this.recording.secrets.get(token.fingerprint);
      return (secret && searchTermOf(secret.value)) || [];
    });
  }

  /** Whether a sign-in or a token has been seen there, so that the page's globals and markup may be read. */
  mayReadPage(pageUrl: string): boolean {
    return this.history.pages.some(({ origin, tracks }) => origin === originOf(pageUrl) && tracks.length > 0);
  }

  /** The hosts of the page's site that it has called. Their cookies are the page's. */
  cookieHosts(pageUrl: string): string[] {
    return [parseUrl(pageUrl)?.hostname ?? ''];
  }

  /** Judges all that was seen of the app, before and after sign-out. */
  summary(): PageReport {
    return summarize(this.recording, this.config);
  }

  /** Takes the tokens, their personal values and a typed password out of a text. */
  redact(text: string): string {
    return redactorFor([], [...this.recording.secrets.values()])(text);
  }

  private translate(event: WatchEvent): object[] {
    if (event.kind === 'user') return event.action === 'signed-out' ? [{ kind: 'signed-out' }] : [];
    if (event.kind === 'storage')
      return event.metaPolicies ? [{ kind: 'policy', source: 'meta', policies: event.metaPolicies }] : [];
    if (event.kind !== 'request' && event.kind !== 'response') return event.kind === 'message' ? [] : [event];
    const { url, method, initiator, headers, body, kind } = event.request;
    const where = { url, frameUrl: initiator || undefined };
    const tokenHeaders = Object.entries(headers ?? {}).flatMap(([name, value]) =>
      isTokenHeader(name) ? value : [],
    );
    if (event.kind === 'request')
      return [{ kind: 'request', ...where, method, authorization: headers?.authorization, tokenHeaders }];
    const { status, body: answer, headers: given } = event.response;
    const policies = given?.['content-security-policy']?.split(',') ?? [];
    const bodies = { requestBody: body ?? undefined, responseBody: answer ?? undefined };
    return [
      ...(method === 'POST' ? [{ kind: 'exchange', ...where, status, ...bodies }] : []),
      ...(kind === 'document' ? [{ kind: 'policy', source: 'header', policies }] : []),
    ];
  }
}

/** Audits a recorded visit, which shows no storage. Gives a page for each origin that was visited. */
export function auditTraffic(events: Iterable<WatchEvent>, config: Config): PageReport[] {
  const origins = new Set(
    [...events].flatMap(({ kind, pageUrl }) => (kind === 'document' ? originOf(pageUrl) : [])),
  );
  return [...origins].map((origin) =>
    errorReport(origin, 'A recorded visit cannot be audited yet.', config, 0),
  );
}
