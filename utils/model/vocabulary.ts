export { type Area, AREAS, type Place, PLACE_LABELS, PLACES } from './places';

export const PROFILES = ['spa', 'bff', 'web-app', 'webview'] as const;
export type Profile = (typeof PROFILES)[number];

export const TOKEN_TYPES = ['id', 'access', 'refresh', 'session', 'unknown'] as const;
export type TokenType = (typeof TOKEN_TYPES)[number];

/** Mildest first. */
export const SEVERITIES = ['info', 'low', 'medium', 'high', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const GRADES = ['A', 'B', 'C', 'D', 'F'] as const;
export type Grade = (typeof GRADES)[number];

export type Confidence = 'high' | 'medium' | 'low';

export function severityRank(severity: Severity): number {
  return SEVERITIES.indexOf(severity);
}

export function worstSeverity(severities: Severity[]): Severity | null {
  return SEVERITIES.findLast((severity) => severities.includes(severity)) ?? null;
}

export const TYPE_LABELS: Record<TokenType, string> = {
  id: 'ID token',
  access: 'Access token',
  refresh: 'Refresh token',
  session: 'Session token',
  unknown: 'Token of unknown type',
};
