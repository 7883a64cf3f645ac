import type { JSX } from 'preact';
import type { Token } from '../../utils/model/token';
import { PLACE_LABELS, type Place, type TokenType } from '../../utils/model/vocabulary';
import { Select } from '../live/select';
import { formatEntry, piiCategoriesOf, placesOf, TYPE_NAMES } from '../views/format';
import { matchesQuery, Search } from './search';

export interface Filter {
  query: string;
  type: TokenType | '';
  place: Place | '';
}

export function passes(token: Token, { query, type, place }: Filter): boolean {
  const places = placesOf(token);
  if ((type && token.type !== type) || (place && !places.includes(place))) return false;
  return matchesQuery(query, [
    token.fingerprint,
    token.type,
    token.format,
    token.issuer,
    token.sdk,
    ...token.scopes,
    ...piiCategoriesOf(token),
    ...places.map((each) => PLACE_LABELS[each]),
    ...token.locations.map(formatEntry),
  ]);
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
