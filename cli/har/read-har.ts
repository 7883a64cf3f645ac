// The adapter for HAR files: gives the events of a recorded visit, and what the recording lacks.
import type { WatchEvent } from '../../utils/model/event';
import type { Gap } from '../../utils/model/snapshot';
import { count } from '../../utils/report/formats/wording';
import { eventsOf } from './events';
import { BadEntryError, type Exchange, readExchange } from './exchange';
import { type HarFile, openHar } from './file';
import { readLog } from './log';

export interface RecordedVisit {
  events: WatchEvent[];
  gaps: Gap[];
}

const MAX_NAMED_ENTRIES = 10;

const SANITISED: Gap = {
  area: 'cookie',
  cause: 'not-captured',
  reason:
    'The HAR has no cookie and no Authorization header, which Chrome strips by default. In the settings of DevTools, ' +
    'turn on "Allow to generate HAR with sensitive data", then choose "Export HAR (with sensitive data)".',
};

const showsCredentials = ({ request, response }: Exchange): boolean =>
  Boolean(request.cookies || request.headers?.authorization || response?.setCookies?.length);

function hideCookies({ request, response }: Exchange): void {
  request.cookies = null;
  if (response) response.setCookies = null;
}

function skippedEntryGaps(faults: string[]): Gap[] {
  const reasons = faults.slice(0, MAX_NAMED_ENTRIES);
  if (faults.length > reasons.length)
    reasons.push(`More entries of the HAR were skipped: ${faults.length} in all.`);
  return reasons.map((reason) => ({ area: 'memory', cause: 'unreadable', reason }));
}

function missingBodyGaps(exchanges: Exchange[]): Gap[] {
  const missing = exchanges.filter(({ lacksBody }) => lacksBody).length;
  const reason = `The HAR lacks the body of ${count(missing, 'response')} that may have given a token. Record it with content.`;
  return missing > 0 ? [{ area: 'memory', cause: 'not-captured', reason }] : [];
}

async function readVisit(file: HarFile): Promise<RecordedVisit> {
  const exchanges: Exchange[] = [];
  const faults: string[] = [];
  let isFromChrome = false;
  let number = 0;
  for await (const { kind, value } of readLog(file.chunks)) {
    if (kind === 'creator') {
      isFromChrome = (value as { name?: unknown } | null)?.name === 'WebInspector';
      continue;
    }
    try {
      const exchange = await readExchange(value, String(++number), file);
      if (exchange) exchanges.push(exchange);
    } catch (error) {
      if (!(error instanceof BadEntryError)) throw error;
      faults.push(`Entry ${number} of the HAR was skipped: ${error.message}.`);
    }
  }
  if (exchanges.length === 0)
    throw new Error(
      faults[0]
        ? `no entry could be read. ${faults[0]}`
        : 'it records no request. Start the recording before the sign-in.',
    );

  const isSanitised = isFromChrome && !exchanges.some(showsCredentials);
  if (isSanitised) exchanges.forEach(hideCookies);
  return {
    events: eventsOf(exchanges, isFromChrome),
    gaps: [...(isSanitised ? [SANITISED] : []), ...missingBodyGaps(exchanges), ...skippedEntryGaps(faults)],
  };
}

export async function readHar(path: string): Promise<RecordedVisit> {
  const file = await openHar(path);
  try {
    return await readVisit(file);
  } finally {
    file.close();
  }
}
