import type { JSX } from 'preact';
import type { PageReport } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import {
  PLACE_LABELS,
  PLACES,
  TOKEN_TYPES,
  TYPE_LABELS,
  type Place,
  type TokenType,
} from '../../utils/model/vocabulary';
import { PROFILE_DESCRIPTIONS } from '../../utils/rules/matrix';
import { LimitedList } from './limited';
import { Prose } from './prose';
import { cellSeverity, type RaisedRisk, raisedRisks } from './raised-risk';
import { SeverityMark } from './severity';
import { TableHead } from './table-head';
import { TokenChips, TokenLink } from './token-link';

export function Matrix({ report }: { report: PageReport }): JSX.Element {
  const hasUnknown = report.tokens.some(({ type }) => type === 'unknown');
  const types = TOKEN_TYPES.filter((type) => type !== 'unknown' || hasUnknown);
  const raised = raisedRisks(report);
  return (
    <>
      <table class="data matrix">
        <TableHead
          labels={[
            'Place, safest first',
            ...types.map((type) => (type === 'unknown' ? 'Unknown type' : TYPE_LABELS[type])),
          ]}
        />
        <tbody>
          {PLACES.map((place) => (
            <tr key={place}>
              <th scope="row">{PLACE_LABELS[place]}</th>
              {types.map((type) => (
                <Cell key={type} report={report} type={type} place={place} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <div class="matrix-notes">
        {raised.length > 0 && (
          <LimitedList items={raised} limit={5} class="occurrences">
            {(risk) => (
              <li key={risk.token.fingerprint} data-raised={risk.token.fingerprint}>
                <TokenLink fingerprint={risk.token.fingerprint} /> <RaisedBy risk={risk} />
              </li>
            )}
          </LimitedList>
        )}
        <p class="muted">
          Profile: {PROFILE_DESCRIPTIONS[report.profile]}. Shaded cells hold this page’s tokens. A token’s
          risk can be lower than its cell when it has expired, rotates or is short-lived.
          {hasUnknown && ' A readable token of unknown type is judged as an access token.'}
        </p>
      </div>
    </>
  );
}

export function RaisedBy({ risk: { cell, finding } }: { risk: RaisedRisk }): JSX.Element {
  return (
    <>
      Its place alone is <SeverityMark outcome={cell} />. The finding “<Prose text={finding.title} />” raises
      it to <SeverityMark outcome={finding.severity} />.
    </>
  );
}

function Cell({ report, type, place }: { report: PageReport; type: TokenType; place: Place }): JSX.Element {
  const outcome = cellSeverity(report.profile, type, place) ?? 'pass';
  const isHere = (token: Token): boolean =>
    token.type === type && token.locations.some((location) => location.place === place);
  const tokens = report.tokens.filter(isHere);
  return (
    <td class={tokens.length > 0 ? `occupied tone-${outcome}` : 'vacant'} data-cell={`${type} ${place}`}>
      <SeverityMark outcome={outcome} />{' '}
      {tokens.length > 0 && (
        <TokenChips fingerprints={tokens.map(({ fingerprint }) => fingerprint)} limit={2} short />
      )}
    </td>
  );
}
