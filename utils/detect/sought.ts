import { fingerprint } from './fingerprint';

/** A token known from traffic or from an HttpOnly cookie. Its value may have been lost with the background's memory. */
export interface SoughtToken {
  fingerprint: string;
  length: number;
  value?: string;
}

export interface Sought {
  is: (text: string) => boolean;
  /** Whether an entry may hold one, although the prefilter sees nothing in it. */
  mayBeIn: (value: unknown) => boolean;
}

/** A shorter value could turn up in other data by chance. */
const MIN_LENGTH = 12;

/** Letters and digits come through JSON and percent-encoding unchanged. */
function longestRun(value: string): string {
  return (value.match(/[A-Za-z0-9]+/g) ?? []).reduce((a, b) => (b.length > a.length ? b : a), '');
}

/** Finds copies of known tokens under names that say nothing. */
export function seek(candidates: SoughtToken[]): Sought {
  const tokens = candidates.filter(({ length }) => length >= MIN_LENGTH);
  const lengths = new Set(tokens.map(({ length }) => length));
  const fingerprints = new Set(tokens.map((token) => token.fingerprint));
  const runs = tokens.map(({ value }) => longestRun(value ?? ''));
  return {
    is: (text) => lengths.has(text.length) && fingerprints.has(fingerprint(text)),
    mayBeIn: (value) => runs.some((run) => typeof value !== 'string' || value.includes(run)),
  };
}
