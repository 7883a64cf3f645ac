import { searchTermOf } from '../../utils/detect/search-term';
import type { ExchangeSeen, Observation, RequestSeen } from '../../utils/model/observation';
import { originOf } from '../../utils/model/site';
import type { Recording } from '../../utils/watch/recording';

type Carrier = Omit<RequestSeen, 'kind'> & Omit<ExchangeSeen, 'kind'>;

/** Pieces of the tokens seen in traffic, by which to find them in large stores. An origin learns only its own. */
export class SearchTerms {
  /** Fingerprints, by the origin of the frame that sent or received the token. */
  private readonly used = new Map<string, Set<string>>();

  constructor(private readonly recording: Recording) {}

  /** Takes an observation that the recording has seen. */
  note(observation: Observation): void {
    const seen: Partial<Carrier> & Pick<Observation, 'pageUrl'> = observation;
    const { pageUrl, frameUrl = pageUrl, url = pageUrl, authorization, responseBody } = seen;
    const texts = [url, authorization, responseBody];
    const origin = originOf(frameUrl);
    for (const [fingerprint, { value }] of this.recording.secrets) {
      if (!texts.some((text) => text?.includes(value))) continue;
      this.used.set(origin, (this.used.get(origin) ?? new Set<string>()).add(fingerprint));
    }
  }

  of(origin: string): string[] {
    return [...(this.used.get(origin) ?? [])].flatMap((fingerprint) => {
      const secret = this.recording.secrets.get(fingerprint);
      return (secret && searchTermOf(secret.value)) ?? [];
    });
  }
}
