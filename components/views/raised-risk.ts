// Explains a token whose risk is higher than the storage matrix gives its place.
import type { Finding, PageReport } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import {
  type Place,
  type Profile,
  type Severity,
  severityRank,
  type TokenType,
  worstSeverity,
} from '../../utils/model/vocabulary';
import { matrixSeverity } from '../../utils/rules/matrix';
import { deducts } from './finding-groups';
import { placesOf } from './format';

export interface RaisedRisk {
  token: Token;
  /** The worst of the token's cells. */
  cell: Severity | 'pass';
  /** Its worst finding. */
  finding: Finding;
}

/** The storage rules leave URLs to `token-in-url`, which is no reason to draw them as a pass. */
export function cellSeverity(profile: Profile, type: TokenType, place: Place): Severity | null {
  return matrixSeverity(profile, type, place) ?? (place === 'url' ? 'high' : null);
}

export function raisedRisks({ tokens, findings, profile }: PageReport): RaisedRisk[] {
  // Findings come worst first, and in a map the last entry wins.
  const worst = new Map(
    findings
      .filter(deducts)
      .toReversed()
      .map((finding) => [finding.token, finding]),
  );
  return tokens.flatMap((token) => {
    const finding = worst.get(token.fingerprint);
    const cell = worstSeverity(
      placesOf(token).flatMap((place) => cellSeverity(profile, token.type, place) ?? []),
    );
    const isRaised = finding && severityRank(finding.severity) > severityRank(cell ?? 'info');
    return isRaised ? { token, finding, cell: cell ?? 'pass' } : [];
  });
}
