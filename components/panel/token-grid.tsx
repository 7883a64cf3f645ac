import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Finding } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import { severityRank, type Severity } from '../../utils/model/vocabulary';
import { compare, formatNumber, placesOf } from '../views/format';
import { IconButton } from '../views/icon';
import { SeverityMark } from '../views/severity';
import { byEntry, TOKEN_COLUMNS, TokenCells, type TokenColumn } from '../views/token-table';
import { DecodeButton, hasClaims } from './decode-button';
import { focusAfterRender, indexAfterKey } from './keyboard';

const PAGE_SIZE = 50;
const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };

function riskColumn(findings: Finding[]): TokenColumn {
  const worst = new Map<string | undefined, Severity | 'accepted'>();
  for (const { token, severity, suppressed } of findings) {
    if (!worst.has(token)) worst.set(token, suppressed ? 'accepted' : severity);
  }
  return {
    id: 'risk',
    label: 'Risk',
    cell: ({ fingerprint }) => <SeverityMark outcome={worst.get(fingerprint) ?? 'pass'} />,
    sortKey({ fingerprint }) {
      const outcome = worst.get(fingerprint);
      return outcome && outcome !== 'accepted' ? -severityRank(outcome) : 1;
    },
  };
}

function sortTokens(tokens: Token[], column: TokenColumn | undefined, direction: number): Token[] {
  return tokens
    .map((token) => ({ token, key: column?.sortKey(token) ?? 0 }))
    .sort((a, b) => direction * compare(a.key, b.key) || byEntry(a.token, b.token))
    .map(({ token }) => token);
}

interface TokenGridProps {
  label: string;
  tokens: Token[];
  /** Absent for tokens that are not judged. */
  findings?: Finding[];
  selected: string | null;
  onSelect: (fingerprint: string) => void;
}

/** Draws one page of rows at a time, so a thousand tokens cost no more than fifty. */
export function TokenGrid({ label, tokens, findings, selected, onSelect }: TokenGridProps): JSX.Element {
  const [sort, setSort] = useState({ id: 'risk', direction: 1 });
  const [turned, setTurned] = useState<{ page: number; selected: string | null } | null>(null);
  const columns = useMemo(
    () => (findings ? [riskColumn(findings), ...TOKEN_COLUMNS] : TOKEN_COLUMNS),
    [findings],
  );
  const sorted = useMemo(
    () =>
      sortTokens(
        tokens,
        columns.find(({ id }) => id === sort.id),
        sort.direction,
      ),
    [tokens, columns, sort],
  );

  // The page follows the selection, unless the user has turned it since selecting.
  const selectedIndex = sorted.findIndex(({ fingerprint }) => fingerprint === selected);
  const pageOf = (index: number): number => Math.floor(Math.max(0, index) / PAGE_SIZE);
  const wanted = turned?.selected === selected ? turned.page : pageOf(selectedIndex);
  const page = Math.min(wanted, pageOf(sorted.length - 1));
  const start = page * PAGE_SIZE;
  const rows = sorted.slice(start, start + PAGE_SIZE);
  const tabStop = pageOf(selectedIndex) === page ? Math.max(0, selectedIndex) : start;
  const turnTo = (next: number): void => setTurned({ page: next, selected });

  function select(fingerprint: string): void {
    setTurned(null);
    onSelect(fingerprint);
    focusAfterRender(`[data-token="${fingerprint}"]`);
  }

  function move(event: KeyboardEvent, index: number): void {
    const isActivation = event.key === 'Enter' || event.key === ' ';
    const next =
      sorted[isActivation ? index : (indexAfterKey(event.key, index, sorted.length, ROW_STEPS) ?? -1)];
    if (!next) return;
    event.preventDefault();
    select(next.fingerprint);
  }

  function sortBy(id: string): void {
    setSort({ id, direction: id === sort.id ? -sort.direction : 1 });
    turnTo(0);
  }

  return (
    <>
      <table class="data grid" role="grid" aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ id, label: heading }) => (
              <th
                key={id}
                scope="col"
                class={`column-${id}`}
                aria-sort={id === sort.id ? (sort.direction > 0 ? 'ascending' : 'descending') : undefined}
              >
                <button type="button" data-sort={id} onClick={() => sortBy(id)}>
                  {heading}
                </button>
              </th>
            ))}
            <th scope="col" class="column-decode">
              <span class="visually-hidden">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.map((token, offset) => (
            <tr
              key={token.fingerprint}
              aria-selected={token.fingerprint === selected}
              tabIndex={start + offset === tabStop ? 0 : -1}
              data-token={token.fingerprint}
              data-type={token.type}
              data-place={placesOf(token)[0]}
              onClick={() => select(token.fingerprint)}
              onKeyDown={(event) => move(event, start + offset)}
            >
              <TokenCells token={token} columns={columns} />
              <td class="column-decode">{hasClaims(token) && <DecodeButton token={token} inRow />}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {sorted.length > PAGE_SIZE && (
        <div class="toolbar pager">
          <IconButton
            icon="previous"
            label="Previous page"
            disabled={page === 0}
            onClick={() => turnTo(page - 1)}
          />
          <IconButton
            icon="next"
            label="Next page"
            disabled={start + PAGE_SIZE >= sorted.length}
            onClick={() => turnTo(page + 1)}
          />
          {formatNumber(start + 1)}–{formatNumber(start + rows.length)} of {formatNumber(sorted.length)}
        </div>
      )}
    </>
  );
}
