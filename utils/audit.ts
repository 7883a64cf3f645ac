import { detect, type Detection } from './detect';
import { redactText, redactUrl } from './detect/redact';
import { redactDetection, redactorFor } from './detect/redact-detection';
import { type SiteStorage, splitBySite } from './detect/sites';
import { type Config, resolveConfig, type ResolvedConfig } from './model/config';
import type { PageReport } from './model/report';
import type { Gap, Snapshot } from './model/snapshot';
import type { Token, TokenSecret } from './model/token';
import { buildPageReport, type Seen } from './report/page-report';
import { isReadable } from './rules/support/exposure';
import { type PageHistory, subjectOf, visit } from './watch/history';
import { type Recording, knownTokensOf } from './watch/recording';
import { recordStorage } from './watch/storage';
import { liveTokens, pastTokens, serviceKeys, summarizeWatch } from './watch/summary';

export interface Inspection {
  report: PageReport;
  /** By fingerprint. These must stay in memory. */
  secrets: Record<string, TokenSecret>;
}

const MAX_PAST_HAZARDS = 200;

const NEVER_RETURNED: Gap = {
  area: 'localStorage',
  cause: 'not-captured',
  reason: 'The tab did not come back to the site after the sign-out, so what survived it is not known.',
};

const tokensOf = ({ detected }: Detection): Token[] => detected.map(({ token }) => token);

function nothingSeen(url: string, capturedAt: number): Seen {
  return { url, capturedAt, tokens: [], hazards: [], lookAlikes: [], gaps: [], thirdPartyFrames: [] };
}

function uniqueBy<T>(items: T[], identify: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [identify(item), item])).values()];
}

function reportWatched(
  seen: Seen,
  recording: Recording,
  history: PageHistory,
  config: ResolvedConfig,
): PageReport {
  const watch = summarizeWatch(recording.history, history, seen.capturedAt);
  const lookAlikes = [
    ...seen.lookAlikes.filter(({ kind }) => kind !== 'service-key'),
    ...serviceKeys(history),
  ];
  return buildPageReport({ ...seen, lookAlikes, history, watch }, config);
}

/** Judges what a page holds now. With a recording, it adds this reading to it and uses what it has seen. */
export function inspect(snapshot: Snapshot, options: Config, recording?: Recording): Inspection {
  const config = resolveConfig(options);
  const now = snapshot.capturedAt;
  const history = recording && visit(recording.history, snapshot.url);
  const known =
    recording && history
      ? {
          knownTokens: knownTokensOf(
            history.tracks.filter(({ inTraffic }) => inTraffic),
            recording,
          ),
          slots: history.slots,
        }
      : {};
  const scan = ({ entries, gaps }: SiteStorage, hints = {}): Detection => {
    const detection = detect(entries, { now, config, ...hints });
    return { ...detection, gaps: [...gaps, ...detection.gaps] };
  };

  const { own, others } = splitBySite(snapshot);
  const unredacted = scan(own, known);
  const foreign = others.map((site) => ({ origin: site.origin, detection: scan(site) }));
  const all = [unredacted, ...foreign.map(({ detection }) => detection)];
  const redact = redactorFor(all, [...(recording?.secrets.values() ?? [])]);
  const detection = redactDetection(unredacted, redact);
  const secrets = Object.fromEntries(
    all.flatMap(({ detected }) => detected.map(({ token, secret }) => [token.fingerprint, secret])),
  );
  const { hazards, lookAlikes, gaps } = detection;
  const seen: Seen = {
    url: redact(snapshot.url),
    capturedAt: now,
    tokens: tokensOf(detection),
    hazards,
    lookAlikes,
    gaps,
    thirdPartyFrames: foreign.map(({ origin, detection: found }) => {
      const redacted = redactDetection(found, redact);
      return { origin, tokens: tokensOf(redacted), gaps: redacted.gaps };
    }),
  };
  if (!recording || !history) return { report: buildPageReport(seen, config), secrets };

  const reading = { at: now, entries: own.entries, unredacted: tokensOf(unredacted), detection };
  const tokens = liveTokens(history, recordStorage(recording, history, reading), config, now);
  const report = reportWatched({ ...seen, tokens }, recording, history, config);
  const earlier = recording.lastSeen.get(history.origin);
  recording.lastSeen.set(history.origin, {
    report,
    hazards: uniqueBy([...(earlier?.hazards ?? []), ...hazards], JSON.stringify).slice(-MAX_PAST_HAZARDS),
    restrictsScripts:
      earlier && !tokens.some(isReadable) ? earlier.restrictsScripts : { ...history.restrictsScripts },
  });
  return { report, secrets: { ...Object.fromEntries(recording.secrets), ...secrets } };
}

/** Judges all that a recording has seen of the app, before and after sign-out. */
export function summarize(recording: Recording, options: Config): PageReport {
  const config = resolveConfig(options);
  const history = subjectOf(recording.history);
  const last = history && recording.lastSeen.get(history.origin);
  if (!history || !last) {
    const { startedAt } = recording.history;
    return errorReport(
      history?.origin ?? 'about:blank',
      'No page of the site was read while it was watched.',
      options,
      startedAt,
    );
  }
  const { report, hazards, restrictsScripts } = last;
  const { url, capturedAt, lookAlikes, thirdPartyFrames } = report;
  const tokens = uniqueBy(
    [...report.tokens, ...pastTokens(history, config)],
    ({ fingerprint }) => fingerprint,
  );
  const gaps = history.logout?.state === 'pending' ? [...report.gaps, NEVER_RETURNED] : report.gaps;
  return reportWatched(
    { url, capturedAt, tokens, hazards, lookAlikes, gaps, thirdPartyFrames, isSummary: true },
    recording,
    { ...history, restrictsScripts },
    config,
  );
}

export function errorReport(url: string, error: string, options: Config, now: number): PageReport {
  const empty = buildPageReport(nothingSeen(redactUrl(url), now), resolveConfig(options));
  return { ...empty, status: 'error', error: redactText(error) };
}
