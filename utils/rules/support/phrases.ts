import { areaNoun } from '../../model/places';
import type { Location, Token, TokenLocation } from '../../model/token';
import type { TokenType } from '../../model/vocabulary';

const NOUNS: Record<TokenType, string> = {
  id: 'An ID token',
  access: 'An access token',
  refresh: 'A refresh token',
  session: 'A session token',
  unknown: 'A token of unknown type',
};

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** To begin a sentence with. */
export const aToken = ({ type }: Token): string => NOUNS[type];

/** For the middle of a sentence. */
export const typeNoun = (type: TokenType): string => `a${NOUNS[type].slice(1)}`;

export function placeName({ area, cookie }: Location & Pick<TokenLocation, 'cookie'>): string {
  if (!cookie) return areaNoun(area);
  return cookie.httpOnly ? 'an HttpOnly cookie' : 'a cookie that scripts can read';
}

export function duration(seconds: number): string {
  const [unit, size] = UNITS.find(([, length]) => seconds >= 2 * length) ?? ['second', 1];
  const count = Math.round(seconds / size);
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

export function listOf(items: string[]): string {
  const shown = [...new Set(items)];
  return shown.length > 5 ? `${shown.slice(0, 5).join(', ')} and ${shown.length - 5} more` : shown.join(', ');
}
