// The Decode tab: a pasted token's claims, findings and signature. All of it is forgotten when the tab is left.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Config } from '../../utils/model/config';
import type { Finding } from '../../utils/model/report';
import type { PersonalClaim } from '../../utils/model/token';
import { TYPE_LABELS, type TokenType } from '../../utils/model/vocabulary';
import { Select } from '../live/select';
import { EmptyState } from '../live/tab-state';
import { CLAIM_MEANINGS, HEADER_MEANINGS } from '../panel/claim-meanings';
import { Lifetime } from '../panel/token-facts';
import { FindingMark } from '../views/finding';
import { formatName, formatNumber } from '../views/format';
import { Prose } from '../views/prose';
import { DecodedJson } from './decoded-json';
import { MAX_PASTE_LENGTH, type Paste, readPaste } from './paste';
import { PasteField } from './paste-field';
import { Signature } from './signature';

const NO_PII: PersonalClaim[] = [];

/** A token of the page, opened from the Tokens tab. */
export interface OpenedToken {
  value: string;
  type: TokenType;
}

export function DecodeTab({ opened, config }: { opened: OpenedToken | null; config?: Config }): JSX.Element {
  const [text, setText] = useState(opened?.value ?? '');
  const [keyText, setKeyText] = useState('');
  const type = text === opened?.value ? opened.type : undefined;
  const paste = useMemo(
    () => readPaste(text, { now: Date.now() / 1000, config, type }),
    [text, config, type],
  );

  function onInput(next: string): void {
    setText(next);
    if (next === '') setKeyText('');
  }

  return (
    <div class="scroll decode">
      <PasteField text={text} runs={paste?.runs ?? [{ text, part: null }]} onInput={onInput} />
      {paste ? (
        <>
          <Contents paste={paste} />
          <div class="decode-checks" role="group" aria-label="Signature and findings" tabIndex={0}>
            <Signature token={paste.compact} keyText={keyText} onKeyInput={setKeyText} />
            <Findings findings={paste.findings} />
          </div>
        </>
      ) : (
        <NothingDecoded text={text} />
      )}
    </div>
  );
}

function NothingDecoded({ text }: { text: string }): JSX.Element {
  if (text.trim() === '') {
    return (
      <EmptyState
        title="Decode a token"
        text="Paste a token, a header or a stored value. It is decoded here, sent nowhere, and forgotten when you leave this tab."
      />
    );
  }
  return text.length > MAX_PASTE_LENGTH ? (
    <EmptyState
      title="The text is too long"
      text={`Paste the token alone: Decode reads up to ${formatNumber(MAX_PASTE_LENGTH)} characters.`}
    />
  ) : (
    <EmptyState
      title="No token recognised"
      text="Check that all of it was copied. An opaque token has nothing inside to decode."
    />
  );
}

function Contents({ paste }: { paste: Paste }): JSX.Element {
  const { token, compact, claimsJson, headerJson, damage } = paste;
  const [layout, setLayout] = useState<'table' | 'json'>('table');
  const asJson = layout === 'json';
  const isEncrypted = compact?.parts.includes('encrypted');
  return (
    <div class="decode-contents" role="group" aria-label="Decoded token" tabIndex={0}>
      {damage.length > 0 && (
        <p class="notice" data-damage>
          <strong>This is not a whole token.</strong> {damage.join(' ')}
        </p>
      )}
      <div class="decode-summary">
        <strong>{token ? TYPE_LABELS[token.type] : 'JWT'}</strong>
        {token && !(compact?.isPayloadCut && token.expiresAt === null) && <Lifetime token={token} />}
        {(claimsJson ?? headerJson) && (
          <Select
            name="layout"
            label="Show the claims as"
            value={layout}
            options={{ table: 'Table', json: 'JSON' }}
            onChange={setLayout}
          />
        )}
      </div>
      {isEncrypted && <p class="muted">Its claims are encrypted, so only the header can be read.</p>}
      {!compact && !claimsJson && token && (
        <p class="muted">Format: {formatName(token)}. It has no claims to read.</p>
      )}
      {claimsJson && (
        <DecodedJson
          title="Claims"
          json={claimsJson}
          meanings={CLAIM_MEANINGS}
          pii={token?.pii ?? NO_PII}
          asJson={asJson}
        />
      )}
      {headerJson && (
        <DecodedJson
          title="Header"
          json={headerJson}
          meanings={HEADER_MEANINGS}
          pii={NO_PII}
          asJson={asJson}
        />
      )}
    </div>
  );
}

function Findings({ findings }: { findings: Finding[] }): JSX.Element {
  return (
    <section>
      <h2>Findings</h2>
      {findings.map((finding, index) => (
        <details key={index} class="token-finding" data-rule={finding.rule}>
          <summary>
            <FindingMark finding={finding} /> <Prose text={finding.message} />
          </summary>
          <p>
            <Prose text={finding.why} />
          </p>
          <p class="fix">
            <Prose text={finding.fix} /> <code class="muted">{finding.rule}</code>
          </p>
        </details>
      ))}
      <p class="muted">
        {findings.length === 0 && 'None in what could be read. '}Where a token is kept is judged on the
        Findings tab.
      </p>
    </section>
  );
}
