import type { JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import type { PageReport } from '../../utils/model/report';
import type { LookAlike, Token, TokenSecret } from '../../utils/model/token';
import { PLACE_LABELS, type Place, type TokenType } from '../../utils/model/vocabulary';
import { canCorrect, setTokenType, stopIgnoring } from '../live/corrections';
import { Select } from '../live/select';
import { formatEntry, formatNumber, piiCategoriesOf, placesOf, plural, TYPE_NAMES } from '../views/format';
import { GapList } from '../views/gaps';
import { IconButton } from '../views/icon';
import { LookAlikeList } from '../views/look-alikes';
import { focusAfterRender, onEscape } from './keyboard';
import { Actions } from './panel-actions';
import { matchesQuery, Search } from './search';
import { TokenCorrections } from './token-corrections';
import { TokenDetail } from './token-detail';
import { TokenGrid } from './token-grid';

interface Filter {
  query: string;
  type: TokenType | '';
  place: Place | '';
}

function passes(token: Token, { query, type, place }: Filter): boolean {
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

interface TokensTabProps {
  report: PageReport;
  secrets: Record<string, TokenSecret>;
  selected: string | null;
  onSelect: (fingerprint: string | null) => void;
}

export function TokensTab({ report, secrets, selected, onSelect }: TokensTabProps): JSX.Element {
  const [filter, setFilter] = useState<Filter>({ query: '', type: '', place: '' });
  const refine = (change: Partial<Filter>): void => setFilter((earlier) => ({ ...earlier, ...change }));
  const matching = (all: Token[]): Token[] => all.filter((token) => passes(token, filter));
  const tokens = useMemo(() => matching(report.tokens), [report, filter]);
  const lookAlikes = report.lookAlikes.filter(({ kind, location }) =>
    matchesQuery(filter.query, [kind, location.area, formatEntry(location)]),
  );
  const token = [report, ...report.thirdPartyFrames]
    .flatMap((holder) => holder.tokens)
    .find(({ fingerprint }) => fingerprint === selected);

  function closeDetail(): void {
    onSelect(null);
    focusAfterRender(`[data-token="${selected}"]`);
  }

  return (
    <div class="pane" onKeyDown={token && onEscape(closeDetail)}>
      <div class="toolbar">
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
        <span class="muted tally" role="status">
          {tokens.length < report.tokens.length && `${formatNumber(tokens.length)} of `}
          {plural(report.tokens.length, 'token')}
        </span>
      </div>
      <div class="split tokens">
        <div class="scroll token-list">
          {tokens.length > 0 ? (
            <TokenGrid
              label="Tokens of this page"
              tokens={tokens}
              findings={report.findings}
              selected={selected}
              onSelect={onSelect}
            />
          ) : (
            <p class="note">
              {report.tokens.length > 0 ? 'No token matches the filter.' : 'No tokens seen.'}
            </p>
          )}
          {report.thirdPartyFrames.map(({ origin, tokens: theirs, gaps }) => (
            <details key={origin} class="apart" data-third-party={origin}>
              <ApartSummary title={`Third-party frame ${origin}`} count={theirs.length} />
              <TokenGrid
                label={`Tokens of ${origin}`}
                tokens={matching(theirs)}
                selected={selected}
                onSelect={onSelect}
              />
              <GapList gaps={gaps} />
            </details>
          ))}
          {lookAlikes.length > 0 && (
            <details class="apart">
              <ApartSummary title="Look-alikes" count={lookAlikes.length} />
              <LookAlikeList
                lookAlikes={lookAlikes}
                actions={(lookAlike) => canCorrect(lookAlike.location) && <Promote lookAlike={lookAlike} />}
              />
            </details>
          )}
        </div>
        {token && (
          <TokenDetail
            key={token.fingerprint}
            token={token}
            secrets={secrets}
            findings={report.findings.filter((finding) => finding.token === token.fingerprint)}
            leading={<IconButton icon="close" label="Close the details" onClick={closeDetail} />}
          >
            <TokenCorrections token={token} />
          </TokenDetail>
        )}
      </div>
    </div>
  );
}

function ApartSummary({ title, count }: { title: string; count: number }): JSX.Element {
  return (
    <summary>
      {title} <span class="count">{formatNumber(count)}</span> <span class="muted">not scored</span>
    </summary>
  );
}

function Promote({ lookAlike: { kind, location } }: { lookAlike: LookAlike }): JSX.Element {
  const { correct } = useContext(Actions);
  const promote = (): void =>
    kind === 'ignored'
      ? correct('No longer ignored.', (config) => stopIgnoring(config, location))
      : correct('Marked as a token. Select it to set its type.', (config) =>
          setTokenType(config, [location], 'unknown'),
        );
  return (
    <button type="button" data-action="promote" onClick={promote}>
      This is a token
    </button>
  );
}
