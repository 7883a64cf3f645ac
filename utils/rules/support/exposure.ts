import { placeFacts } from '../../model/places';
import type { CookieAttributes, Token, TokenLocation } from '../../model/token';
import type { JudgedToken } from './rule';

export const isExposed = ({ place }: TokenLocation): boolean => placeFacts(place).readable;

export const isReadable = ({ locations }: Token): boolean => locations.some(isExposed);

export const isStoredReadable = ({ locations }: Token): boolean =>
  locations.some((location) => isExposed(location) && placeFacts(location.place).stored);

const entryOf = ({ origin, area, key, cookie }: TokenLocation): string =>
  `${origin} ${area} ${key} ${cookie?.domain} ${cookie?.path}`;

/** One location for each entry, although the token may be in it twice. */
export function entriesOf({ locations }: Token): TokenLocation[] {
  if (locations.length === 1) return locations;
  const entries = locations.map(entryOf);
  return locations.filter((location, index) => entries.indexOf(entryOf(location)) === index);
}

export interface TokenCookie extends CookieAttributes {
  location: TokenLocation;
  tokens: [JudgedToken, ...JudgedToken[]];
}

export function tokenCookies(tokens: JudgedToken[]): TokenCookie[] {
  const cookies = new Map<string, TokenCookie>();
  for (const token of tokens) {
    for (const location of entriesOf(token)) {
      if (!location.cookie) continue;
      const known = cookies.get(entryOf(location));
      if (known) known.tokens.push(token);
      else cookies.set(entryOf(location), { ...location.cookie, location, tokens: [token] });
    }
  }
  return [...cookies.values()];
}

/** The part of a hit that says which cookie it is about. */
export const about = ({
  location,
  tokens,
}: TokenCookie): { token: JudgedToken; location: TokenLocation } => ({
  token: tokens[0],
  location,
});
