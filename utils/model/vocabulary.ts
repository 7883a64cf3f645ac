export const PROFILES = ['spa', 'bff', 'web-app', 'webview'] as const;
export type Profile = (typeof PROFILES)[number];

export const TOKEN_TYPES = ['id', 'access', 'refresh', 'session', 'unknown'] as const;
export type TokenType = (typeof TOKEN_TYPES)[number];

export const AREAS = [
  'localStorage',
  'sessionStorage',
  'indexedDB',
  'cookie',
  'cacheStorage',
  'url',
  'memory',
  'page',
  'opfs',
] as const;
export type Area = (typeof AREAS)[number];

/** The columns of the storage matrix, best first. Unlike an area, a place tells the two kinds of cookie apart. */
export const PLACES = [
  'memory',
  'httpOnlyCookie',
  'sessionStorage',
  'localStorage',
  'readableCookie',
  'database',
  'url',
] as const;
export type Place = (typeof PLACES)[number];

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

export const PLACE_LABELS: Record<Place, string> = {
  memory: 'Memory',
  httpOnlyCookie: 'HttpOnly cookie',
  sessionStorage: 'sessionStorage',
  localStorage: 'localStorage',
  readableCookie: 'Readable cookie',
  database: 'IndexedDB or Cache Storage',
  url: 'URL',
};
