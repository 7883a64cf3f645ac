import type { Severity } from '../../model/vocabulary';
import type { FlowFault } from '../../watch/site-history';
import type { Facts, Hit } from './rule';

/** A hit for each host at which the sign-in showed this fault. */
export function flowHits(
  { site }: Facts,
  kind: FlowFault['kind'],
  severity: Severity,
  message: (host: string) => string,
): Hit[] {
  return (site?.faults ?? [])
    .filter((fault) => fault.kind === kind)
    .map(({ host }) => ({ severity, variant: kind, message: message(host) }));
}
