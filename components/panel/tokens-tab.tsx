import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { PageReport } from '../../utils/model/report';
import type { TokenSecret } from '../../utils/model/token';
import { describeSignIn } from '../../utils/report/formats/sign-in-wording';
import { formatNumber, plural } from '../views/format';
import { IconButton } from '../views/icon';
import { raisedRisks } from '../views/raised-risk';
import { focusAfterRender, onEscape } from './keyboard';
import { ListedApart } from './listed-apart';
import { TokenCorrections } from './token-corrections';
import { TokenDetail } from './token-detail';
import { FilterFields, passes, type Filter } from './token-filter';
import { TokenGrid } from './token-grid';

interface TokensTabProps {
  report: PageReport;
  secrets: Record<string, TokenSecret>;
  selected: string | null;
  onSelect: (fingerprint: string | null) => void;
}

export function TokensTab({ report, secrets, selected, onSelect }: TokensTabProps): JSX.Element {
  const [filter, setFilter] = useState<Filter>({ query: '', type: '', place: '' });
  const refine = (change: Partial<Filter>): void => setFilter((earlier) => ({ ...earlier, ...change }));
  const tokens = useMemo(() => report.tokens.filter((token) => passes(token, filter)), [report, filter]);
  const token = [report, ...report.thirdPartyFrames]
    .flatMap((holder) => holder.tokens)
    .find(({ fingerprint }) => fingerprint === selected);

  const signIn = describeSignIn(report, 'live');

  function closeDetail(): void {
    onSelect(null);
    focusAfterRender(`[data-token="${selected}"]`);
  }

  return (
    <div class="pane" onKeyDown={token && onEscape(closeDetail)}>
      <div class="toolbar">
        <FilterFields filter={filter} refine={refine} />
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
              {report.tokens.length > 0
                ? 'No token matches the filter.'
                : `No tokens seen. ${signIn.label}. ${signIn.nextStep ?? ''}`}
            </p>
          )}
          <ListedApart report={report} filter={filter} selected={selected} onSelect={onSelect} />
        </div>
        {token && (
          <TokenDetail
            key={token.fingerprint}
            token={token}
            secrets={secrets}
            findings={report.findings.filter((finding) => finding.token === token.fingerprint)}
            raised={raisedRisks(report).find((risk) => risk.token === token)}
            leading={<IconButton icon="close" label="Close the details" onClick={closeDetail} />}
          >
            <TokenCorrections token={token} />
          </TokenDetail>
        )}
      </div>
    </div>
  );
}
