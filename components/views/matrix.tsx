import type { JSX } from 'preact';
import type { PageReport } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import { PLACE_LABELS, PLACES, TOKEN_TYPES, type Place, type TokenType } from '../../utils/model/vocabulary';
import { matrixSeverity, PROFILE_DESCRIPTIONS } from '../../utils/rules/matrix';
import { TYPE_NAMES } from './format';
import { SeverityMark } from './severity';
import { TableHead } from './table-head';
import { TokenChips } from './token-link';

/** The storage rules leave URLs to `token-in-url`, which is no reason to draw them as a pass. */
const IN_URL = 'high';

export function Matrix({ report }: { report: PageReport }): JSX.Element {
  const hasUnknown = report.tokens.some(({ type }) => type === 'unknown');
  const types = TOKEN_TYPES.filter((type) => type !== 'unknown' || hasUnknown);
  return (
    <>
      <table class="data matrix">
        <TableHead labels={['Place, safest first', ...types.map((type) => TYPE_NAMES[type])]} />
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
      <p class="note">
        Profile: {PROFILE_DESCRIPTIONS[report.profile]}. Shaded cells hold this page’s tokens. A finding can
        be milder than its cell when the token has expired, rotates or is short-lived.
        {hasUnknown && ' A readable token of unknown type is judged as an access token.'}
      </p>
    </>
  );
}

function Cell({ report, type, place }: { report: PageReport; type: TokenType; place: Place }): JSX.Element {
  const outcome = matrixSeverity(report.profile, type, place) ?? (place === 'url' ? IN_URL : 'pass');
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
