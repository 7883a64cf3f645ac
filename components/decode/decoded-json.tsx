import { parse, stringify } from 'lossless-json';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PersonalClaim } from '../../utils/model/token';
import { ClaimTable } from '../panel/claims';
import { CopyButton } from '../panel/copy-button';

const NO_TOKENS: string[] = [];

/** Keeps big integers exact. A text with a repeated name stays as it is, so that both values show. */
function indent(json: string): string {
  try {
    return stringify(parse(json), undefined, 2) ?? json;
  } catch {
    return json;
  }
}

interface DecodedJsonProps {
  title: 'Claims' | 'Header';
  json: string;
  meanings: Map<string, string>;
  pii: PersonalClaim[];
  asJson: boolean;
}

/** The claims or the header, unmasked, as a table or as JSON. */
export function DecodedJson({ title, json, asJson, ...table }: DecodedJsonProps): JSX.Element {
  const indented = useMemo(() => indent(json), [json]);
  const subject = title.toLowerCase();
  return (
    <section data-decoded={subject}>
      <div class="heading">
        <h2 data-part={title === 'Claims' ? 'payload' : 'header'}>{title}</h2>
        <CopyButton class="link" label={`Copy ${subject} as JSON`} subject={subject} text={() => indented} />
      </div>
      {asJson ? (
        <pre>{indented}</pre>
      ) : (
        <ClaimTable json={json} otherTokens={NO_TOKENS} revealed {...table} />
      )}
    </section>
  );
}
