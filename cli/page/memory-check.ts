import type { PageReport } from '../../utils/model/report';
import type { Gap } from '../../utils/model/snapshot';
import type { Token } from '../../utils/model/token';

/** An app has had its chance to store a token by then. */
const WRITE_SECONDS = 0.1;

const GONE_TOO_SOON: Gap = {
  area: 'memory',
  cause: 'unreadable',
  reason:
    'The tokens were gone before the storage could be read, so they may have been stored. Await audit(page) before signing out.',
};

const isInMemory = ({ locations }: Token): boolean => locations.some(({ area }) => area === 'memory');

/** "In memory" means "in no storage", which only a scan during the token's life can show. */
export class MemoryCheck {
  private isShown = false;

  /** A scan that the caller asked for comes when the app is ready, however soon that is. */
  noteScan({ tokens, watch, capturedAt }: PageReport, wasAskedFor: boolean): void {
    const firstSeen = ({ fingerprint }: Token): number =>
      watch?.timeline.find((track) => track.fingerprint === fingerprint)?.events[0]?.at ?? 0;
    this.isShown ||= tokens.some(
      (token) =>
        token.locations.some(({ place }) => place !== 'httpOnlyCookie') &&
        (wasAskedFor || !isInMemory(token) || capturedAt >= firstSeen(token) + WRITE_SECONDS),
    );
  }

  qualify(report: PageReport): PageReport {
    if (this.isShown || !report.tokens.some(isInMemory)) return report;
    return { ...report, status: 'incomplete', gaps: [...report.gaps, GONE_TOO_SOON] };
  }
}
