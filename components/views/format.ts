import type { Location, Token } from '../../utils/model/token';
import { PLACE_LABELS, PLACES, type Place, type Profile, type TokenType } from '../../utils/model/vocabulary';
import { printable } from '../../utils/report/formats/printable';

export const TYPE_NAMES: Record<TokenType, string> = {
  id: 'ID',
  access: 'Access',
  refresh: 'Refresh',
  session: 'Session',
  unknown: 'Unknown',
};

export const PROFILE_NAMES: Record<Profile, string> = {
  spa: 'Single-page app',
  bff: 'Backend for frontend',
  'web-app': 'Server-rendered app',
  webview: 'Native web view',
};

export const HOLDER_NAMES: Record<NonNullable<Token['heldBy']>, string> = {
  worker: 'a web worker',
  'service-worker': 'a service worker',
};

const FORMAT_NAMES: Record<string, string> = {
  jwt: 'JWT',
  jwe: 'JWE',
  'sd-jwt': 'SD-JWT',
  paseto: 'PASETO',
  fernet: 'Fernet',
  iron: 'Iron seal',
  'signed-cookie': 'Signed cookie',
  opaque: 'Opaque',
};

/** A later release's report may have a format that this one does not know. */
export const formatName = ({ format }: Pick<Token, 'format'>): string => FORMAT_NAMES[format] ?? format;

const UNITS: [name: string, seconds: number][] = [
  ['y', 365 * 86_400],
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
];

/** The two largest units, such as `3 h 20 min`. */
export function formatDuration(seconds: number): string {
  const whole = Math.floor(Math.abs(seconds));
  const [major, minor] = UNITS.filter(([, size]) => whole >= size);
  if (!major) return '0 s';
  const first = `${formatNumber(Math.floor(whole / major[1]))} ${major[0]}`;
  const rest = minor ? Math.floor((whole % major[1]) / minor[1]) : 0;
  return minor && rest > 0 ? `${first} ${rest} ${minor[0]}` : first;
}

const OUT_OF_RANGE = 'a date out of range';
const TIME_OF_DAY = { hour: 'numeric', minute: '2-digit', second: '2-digit' } as const;
/** With the zone, since a saved report may be read in another one. */
const DATE_AND_TIME = {
  year: 'numeric',
  month: 'short',
  day: 'numeric',
  ...TIME_OF_DAY,
  timeZoneName: 'short',
} as const;

/** In the user's time zone and date format. */
export function formatLocalTime(unixSeconds: number, timeOnly = false): string {
  const date = new Date(unixSeconds * 1000);
  if (Number.isNaN(date.getTime())) return OUT_OF_RANGE;
  return date.toLocaleString(undefined, timeOnly ? TIME_OF_DAY : DATE_AND_TIME);
}

export function formatUtc(unixSeconds: number): string {
  const date = new Date(unixSeconds * 1000);
  if (Number.isNaN(date.getTime())) return OUT_OF_RANGE;
  return date
    .toISOString()
    .replace('T', ' ')
    .replace(/\.\d+Z$/, ' UTC');
}

export const formatNumber: (value: number) => string = new Intl.NumberFormat('en-US').format;

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function formatEntry({ key = '', path = '' }: Partial<Location>): string {
  return printable([key, path].filter(Boolean).join(' › '));
}

export const compare = <T>(a: T, b: T): number => Number(a > b) - Number(a < b);

/** A browser lists its storage in no fixed order, so the views sort it. */
export function compareEntries(a: Partial<Location> = {}, b: Partial<Location> = {}): number {
  return compare(a.key, b.key) || compare(a.path, b.path);
}

export function distinct<T>(items: T[]): T[] {
  return [...new Set(items)];
}

/** Worst first. */
export function placesOf(token: Token): Place[] {
  return PLACES.filter((place) => token.locations.some((location) => location.place === place)).reverse();
}

/** Such as `localStorage, Memory`, or `Memory of a service worker`. */
export function describePlaces(token: Token): string {
  const holder = token.heldBy ? ` of ${HOLDER_NAMES[token.heldBy]}` : '';
  return placesOf(token)
    .map((place) => PLACE_LABELS[place] + (place === 'memory' ? holder : ''))
    .join(', ');
}

export function piiCategoriesOf(token: Token): string[] {
  return distinct(token.pii.map(({ category }) => category));
}
