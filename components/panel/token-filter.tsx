import type { JSX } from 'preact';
import type { Token } from '../../utils/model/token';
import { PLACE_LABELS, type Place, type TokenType } from '../../utils/model/vocabulary';
import { Select } from '../live/select';
import { describePlaces, formatEntry, piiCategoriesOf, placesOf, TYPE_NAMES } from '../views/format';
import { matchesQuery, Search } from './search';

export interface Filter {
  query: string;
  type: TokenType | '';
  place: Place | '';
}

/** Kept, as each keystroke searches every token. */
const searchTexts = new WeakMap<Token, string>();

function searchTextOf(token: Token): string {
  const text =
    searchTexts.get(token) ??
    [
      token.fingerprint,
      token.type,
      token.format,
      token.issuer,
      token.sdk,
      ...token.scopes,
      ...piiCategoriesOf(token),
      describePlaces(token),
      ...token.locations.map(formatEntry),
    ].join(' ');
  searchTexts.set(token, text);
  return text;
}

export function passes(token: Token, { query, type, place }: Filter): boolean {
  if ((type && token.type !== type) || (place && !placesOf(token).includes(place))) return false;
  return matchesQuery(query, [searchTextOf(token)]);
}

interface FilterFieldsProps {
  filter: Filter;
  refine: (change: Partial<Filter>) => void;
}

export function FilterFields({ filter, refine }: FilterFieldsProps): JSX.Element {
  return (
    <>
      <Search label="Filter tokens" value={filter.query} onInput={(query) => refine({ query })} />
      <Select<Filter['type']>
        name="type"
        label="Type"
        value={filter.type}
        options={{ '': 'All types', ...TYPE_NAMES }}
        onChange={(type) => refine({ type })}
      />
      <Select<Filter['place']>
        name="place"
        label="Place"
        value={filter.place}
        options={{ '': 'All places', ...PLACE_LABELS }}
        onChange={(place) => refine({ place })}
      />
    </>
  );
}
