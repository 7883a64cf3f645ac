import type { ExchangeSeen, Observation, RequestSeen } from '../model/observation';
import { parseUrl, siteOf } from '../model/site';
import { noteExchange } from './exchange';
import { type PageHistory, pageOf, subjectOf, visit } from './history';
import { beginLogout, noteLeaving } from './logout';
import { restrictsScripts } from './policy';
import { fieldsOf, type Purpose, purposeOf } from './protocol';
import { noteRead } from './reads';
import { forgetUntracked, type Recording } from './recording';
import { forgetMemory } from './tracks';
import { noteAuthorization, noteKnownTokens, noteUrl, type Traffic } from './traffic';

const isWeb = (url: URL | null): url is URL => url !== null && /^(?:https?|wss?):$/.test(url.protocol);

function notePurpose({ recording, page, url, at }: Traffic, purpose: Purpose): boolean {
  if (purpose === 'authorize' && url.origin !== page.origin)
    pageOf(recording.history, url.href).isProvider = true;
  if (purpose !== 'revoke' && purpose !== 'sign-out' && purpose !== 'end-session') return false;
  noteLeaving(recording, page, at);
  if (purpose === 'revoke') page.revocationSeen = true;
  if (purpose !== 'end-session') return true;
  if (url.origin !== page.origin) pageOf(recording.history, url.href).isProvider = true;
  beginLogout(recording, page, at, 'end-session-request');
  return true;
}

function noteTraffic(
  recording: Recording,
  page: PageHistory,
  seen: Observation & (RequestSeen | ExchangeSeen),
): boolean {
  const url = parseUrl(seen.url);
  const frameSite = siteOf(seen.frameUrl ?? '');
  if (!isWeb(url) || (frameSite !== '' && frameSite !== siteOf(page.origin))) return false;
  const mayBeForeign = seen.kind === 'request' && seen.mayBeForeign;
  const traffic = { recording, page, url, at: seen.at, mayBeForeign };
  if (seen.kind === 'request')
    return [
      noteUrl(traffic),
      noteAuthorization(traffic, seen),
      noteKnownTokens(traffic, url.pathname, 'url'),
      noteKnownTokens(traffic, seen.tokenHeaders?.join(' '), 'other-header'),
      notePurpose(traffic, purposeOf(url, {}, seen.method)),
    ].includes(true);
  const purpose = purposeOf(url, fieldsOf(seen.requestBody));
  const toldByBody = purpose !== purposeOf(url);
  return [toldByBody && notePurpose(traffic, purpose), noteExchange(traffic, seen, purpose)].includes(true);
}

function noteDocument(recording: Recording, url: URL, at: number): void {
  for (const left of recording.history.pages) forgetMemory(left, at);
  const page = visit(recording.history, url.href);
  page.restrictsScripts.meta = undefined;
  if (page.logout) page.logout.finished = true;
  recording.held = null;
  recording.reads = [];
  forgetUntracked(recording);
  // An app wipes a token from its address before storage is first read.
  noteUrl({ recording, page, url, at });
}

/** Records what happened. True when the report may have changed. */
export function observe(recording: Recording, observation: Observation): boolean {
  const pageUrl = parseUrl(observation.pageUrl);
  if (observation.kind === 'signed-out') {
    const current = recording.history.pages.find(({ origin }) => origin === pageUrl?.origin);
    const app = current?.tracks.length && !current.isProvider ? current : subjectOf(recording.history);
    if (app) beginLogout(recording, app, observation.at, 'user');
    return app !== undefined;
  }
  if (!isWeb(pageUrl)) return false;
  const page = pageOf(recording.history, pageUrl.href);
  switch (observation.kind) {
    case 'document':
      noteDocument(recording, pageUrl, observation.at);
      return true;
    case 'policy': {
      const earlier = page.restrictsScripts[observation.source];
      page.restrictsScripts[observation.source] = restrictsScripts(observation.policies);
      return page.restrictsScripts[observation.source] !== earlier;
    }
    case 'read':
      return siteOf(observation.origin) === siteOf(page.origin) && noteRead(recording, page, observation);
    default:
      return noteTraffic(recording, page, observation);
  }
}
