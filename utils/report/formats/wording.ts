import type { Finding, LogoutCheck, PageReport, Rotation } from '../../model/report';
import type { Gap } from '../../model/snapshot';
import type { Location, Token } from '../../model/token';
import { ceilingReason, pointsLeft } from '../score';

const ROTATIONS: Record<Rotation, string> = {
  rotates: 'seen to rotate',
  reused: 'seen to be reused',
  'not-observed': 'no refresh observed',
};

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function shortFingerprint(fingerprint: string): string {
  return fingerprint.slice(0, 8);
}

export function activeFindings({ findings }: PageReport): Finding[] {
  return findings.filter(({ suppressed }) => !suppressed);
}

export function describeVerdict({ status, grade, score }: PageReport): string {
  if (status === 'error') return 'Could not be audited';
  if (score === null)
    return `No tokens seen, so no score${status === 'incomplete' ? ' (incomplete scan)' : ''}`;
  return status === 'incomplete'
    ? `Grade ${grade} at best, score at most ${score}/100 (incomplete scan)`
    : `Grade ${grade}, score ${score}/100`;
}

/** Null when nothing was deducted. */
export function describeArithmetic({ scoring }: PageReport): string | null {
  if (!scoring || (scoring.deductions.length === 0 && !scoring.ceiling)) return null;
  const terms = scoring.deductions.map(({ rule, points }) => ` - ${points} (${rule})`).join('');
  const left = pointsLeft(scoring.deductions);
  const { ceiling } = scoring;
  const sum = terms ? `100${terms} = ${left}` : '100';
  if (left < 0) return `${sum}, which counts as 0`;
  return ceiling && ceiling.score < left
    ? `${sum}, but ${ceilingReason(ceiling)} allows at most ${ceiling.score}`
    : sum;
}

export function describeLocation({ area, key, path }: Location): string {
  const entry = `${key && ` ${key}`}${path && ` > ${path}`}`;
  return area === 'memory' ? `memory, seen only in traffic:${entry}` : area + entry;
}

export function describeGap({ area, key, origin, reason }: Gap): string {
  return `${area}${key ? ` ${key}` : ''}${origin ? ` of ${origin}` : ''}: ${reason}`;
}

export function describeExpiry({ expiresAt }: Token, now: number): string {
  if (expiresAt === null) return 'expiry unknown';
  // A hostile or mistaken claim can lie outside the range of a Date, whose JSON is then null.
  const date: string | null = new Date(expiresAt * 1000).toJSON();
  return `${expiresAt <= now ? 'expired' : 'expires'} ${date?.replace(/\.\d+Z$/, 'Z') ?? `at ${expiresAt}`}`;
}

export function personalDataOf({ pii }: Token): string {
  return [...new Set(pii.map(({ category }) => category))].join(', ');
}

function describeLogout(logout: LogoutCheck | null): string {
  if (!logout) return 'not observed';
  if (logout.state === 'pending') return 'seen, but the storage was not read after it';
  const revocation = logout.revocationSeen
    ? 'a revocation request was seen'
    : 'no revocation request was seen';
  return `${count(logout.survivors.length, 'token')} survived; ${revocation}`;
}

/** The lists that follow a page's findings and tokens. Empty ones are left out. */
export function notesOf(page: PageReport): { title: string; lines: string[] }[] {
  const { gaps, watch, thirdPartyFrames, lookAlikes } = page;
  const watched = watch && [
    `Refresh token: ${ROTATIONS[watch.rotation]}`,
    `Sign-out: ${describeLogout(watch.logout)}`,
    ...watch.reads.map(({ token, script }) => `Token ${shortFingerprint(token)} was read by ${script}`),
  ];
  const frames = thirdPartyFrames.map(
    (frame) =>
      `${frame.origin}: ${count(frame.tokens.length, 'token')}${frame.gaps.length ? ', read in part' : ''}`,
  );
  return [
    { title: 'Not read', lines: gaps.map(describeGap) },
    { title: 'Watched over time', lines: watched ?? [] },
    { title: "Other sites' frames (not scored)", lines: frames },
    {
      title: 'Look-alikes (not scored)',
      lines: lookAlikes.map(({ location, reason }) => `${describeLocation(location)}: ${reason}`),
    },
  ].filter(({ lines }) => lines.length > 0);
}

export function checksByHand(pages: PageReport[]): string[] {
  return [...new Set(pages.flatMap(({ checkByHand }) => checkByHand))];
}
