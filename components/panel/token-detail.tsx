import type { ComponentChildren, JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import type { Finding } from '../../utils/model/report';
import type { Token, TokenSecret } from '../../utils/model/token';
import { TYPE_LABELS } from '../../utils/model/vocabulary';
import { FindingMark } from '../views/finding';
import { groupFindings } from '../views/finding-groups';
import { formatName, plural } from '../views/format';
import { RaisedBy } from '../views/matrix';
import { Prose } from '../views/prose';
import type { RaisedRisk } from '../views/raised-risk';
import { CLAIM_MEANINGS, HEADER_MEANINGS } from './claim-meanings';
import { ClaimTable, Masked } from './claims';
import { CopyButton } from './copy-button';
import { DecodeButton, hasClaims } from './decode-button';
import { Actions } from './panel-actions';
import { GrantFacts, Lifetime, Locations } from './token-facts';

interface TokenDetailProps {
  token: Token;
  secrets: Record<string, TokenSecret>;
  findings: Finding[];
  raised: RaisedRisk | undefined;
  /** Goes at the start of the toolbar. */
  leading?: ComponentChildren;
  /** Goes below the evidence. */
  children?: ComponentChildren;
}

/** Give it the fingerprint as its key, so that revealing one token does not reveal the next. */
export function TokenDetail({
  token,
  secrets,
  findings,
  raised,
  leading,
  children,
}: TokenDetailProps): JSX.Element {
  const [revealed, setRevealed] = useState(false);
  const otherTokens = useMemo(() => Object.values(secrets).map(({ value }) => value), [secrets]);
  const secret = secrets[token.fingerprint];
  const masking = { pii: token.pii, otherTokens, revealed };
  return (
    <section class="pane detail" aria-labelledby="detail-title" data-detail={token.fingerprint}>
      <div class="toolbar">
        {leading}
        <h2 id="detail-title">{TYPE_LABELS[token.type]}</h2>
        {secret && (
          <>
            <button type="button" data-action="reveal" onClick={() => setRevealed(!revealed)}>
              {revealed ? 'Hide' : 'Reveal'}
            </button>
            <CopyButton label="Copy" subject="token" text={() => secret.value} />
            {hasClaims(token) && <DecodeButton token={token} />}
          </>
        )}
      </div>
      <div class="scroll detail-body" role="group" aria-label="Details" tabIndex={0}>
        <div class="detail-columns">
          <dl class="facts">
            <dt>Value</dt>
            <dd>
              {secret ? (
                <code data-value>{revealed ? secret.value : <Masked />}</code>
              ) : (
                'No longer in memory'
              )}{' '}
              <span class="muted">
                {formatName(token)}, {plural(token.length, 'character')}
              </span>
            </dd>
            <dt>Lifetime</dt>
            <dd>
              <Lifetime token={token} />
            </dd>
            {raised && (
              <>
                <dt>Risk</dt>
                <dd>
                  <RaisedBy risk={raised} />
                </dd>
              </>
            )}
            <FindingLinks findings={findings} />
            {token.locations.length > 0 && (
              <>
                <dt>Found in</dt>
                <dd>
                  <Locations locations={token.locations} />
                </dd>
              </>
            )}
            <GrantFacts token={token} />
          </dl>
          <div class="decoded">
            {secret?.claimsJson && (
              <section>
                <h3>Claims</h3>
                <ClaimTable json={secret.claimsJson} meanings={CLAIM_MEANINGS} {...masking} />
              </section>
            )}
            {secret?.headerJson && (
              <section>
                <h3>Header</h3>
                <ClaimTable json={secret.headerJson} meanings={HEADER_MEANINGS} {...masking} />
              </section>
            )}
          </div>
          <Evidence token={token}>{children}</Evidence>
        </div>
      </div>
    </section>
  );
}

function FindingLinks({ findings }: { findings: Finding[] }): JSX.Element | null {
  const { openFinding } = useContext(Actions);
  if (findings.length === 0) return null;
  return (
    <>
      <dt>Findings</dt>
      <dd>
        {groupFindings(findings).map(({ key, worst }) => (
          <p key={key} class="finding-link">
            <FindingMark finding={worst} />
            <button
              type="button"
              class="link"
              data-finding-link={worst.rule}
              onClick={() => openFinding(worst)}
            >
              <Prose text={worst.title} />
            </button>
          </p>
        ))}
      </dd>
    </>
  );
}

function Evidence({ token, children }: { token: Token; children: ComponentChildren }): JSX.Element {
  return (
    <section>
      <h3>
        Evidence <span class="tag">{token.confidence} confidence</span>
      </h3>
      <ul class="bullets">
        {token.evidence.map((line) => (
          <li key={line}>
            <Prose text={line} />
          </li>
        ))}
        {token.type === 'unknown' && (
          <li>Its type is unclear, so where scripts can read it, it is judged as an access token.</li>
        )}
        {token.jose && <li>Its signature was not checked. To check it, press Decode and paste the key.</li>}
      </ul>
      {children}
      <p class="muted fingerprint">
        SHA-256 <code>{token.fingerprint}</code>
      </p>
    </section>
  );
}
