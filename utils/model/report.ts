import type { Gap } from './snapshot';
import type { Location, LookAlike, Token } from './token';
import type { Grade, Profile, Severity, TokenType } from './vocabulary';

export interface Report {
  schemaVersion: 1;
  tool: { name: string; version: string };
  pages: PageReport[];
}

/** Holds no token's value and no personal value, so it is safe to store and share. Times are Unix seconds. */
export interface PageReport {
  url: string;
  profile: Profile;
  status: 'complete' | 'incomplete' | 'no-tokens' | 'error';
  /** An upper bound when the status is `incomplete`. */
  score: number | null;
  grade: Grade | null;
  tokens: Token[];
  /** Worst first, suppressed ones last. */
  findings: Finding[];
  capturedAt: number;
  scoring: Scoring | null;
  lookAlikes: LookAlike[];
  /** What was missed, and why. */
  gaps: Gap[];
  /** Frames of other sites. They do not count towards the score. */
  thirdPartyFrames: { origin: string; tokens: Token[]; gaps: Gap[] }[];
  /** What a browser cannot see, for this profile. */
  checkByHand: string[];
  /** Present when the page was watched over time. */
  watch?: WatchSummary;
  /** The URL that the CLI was asked for, when the audit ended on another site. */
  requestedUrl?: string;
  /** Why the page could not be audited. */
  error?: string;
}

export interface Finding {
  /** Stays the same from run to run, although token values, ports and user ids differ. */
  id: string;
  rule: string;
  title: string;
  severity: Severity;
  message: string;
  why: string;
  fix: string;
  references: Reference[];
  /** The fingerprint of the token that it is about. */
  token?: string;
  location?: Location;
  /** The user's reason for accepting it. A suppressed finding does not deduct. */
  suppressed?: { reason: string };
}

export interface Reference {
  title: string;
  url: string;
}

export interface Scoring {
  version: 1;
  /** One for each rule that fired above `info`, taken from 100. */
  deductions: { rule: string; severity: Severity; points: number }[];
  /** The most that the worst finding allows. */
  ceiling: { severity: Severity; score: number } | null;
}

export type Rotation = 'rotates' | 'reused' | 'not-observed';

export interface WatchSummary {
  startedAt: number;
  rotation: Rotation;
  logout: LogoutCheck | null;
  /** Scripts that read a token's entry. The page reports these itself, so they are not proof. */
  reads: { token: string; script: string; thirdParty: boolean }[];
  timeline: TimelineTrack[];
}

export interface LogoutCheck {
  /** `pending` until the page's storage has been read again after the sign-out. */
  state: 'pending' | 'checked';
  at: number;
  noticedBy: 'user' | 'end-session-request';
  revocationSeen: boolean;
  /** Fingerprints. */
  survivors: string[];
}

export interface TimelineTrack {
  fingerprint: string;
  type: TokenType;
  events: TimelineEvent[];
}

export interface TimelineEvent {
  at: number;
  kind: 'received' | 'stored' | 'sent' | 'rotated' | 'expired' | 'removed' | 'survived-logout';
  /** The place for `stored`, the site for `sent` and `received`. */
  detail?: string;
}
