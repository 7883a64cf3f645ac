import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Prose } from '../views/prose';
import { SeverityMark } from '../views/severity';
import type { CompactToken } from './compact-token';
import { PRIVATE_FIELD } from './paste-field';
import { type Verification, verifySignature, whyUncheckable } from './verify';

interface Checked {
  token: CompactToken | null;
  keyText: string;
  result: Verification;
}

function useVerification(token: CompactToken | null, keyText: string): Verification | null {
  const [checked, setChecked] = useState<Checked | null>(null);
  useEffect(() => {
    let isCurrent = keyText.trim() !== '';
    if (isCurrent) {
      void verifySignature(token, keyText).then(
        (result) => isCurrent && setChecked({ token, keyText, result }),
      );
    }
    return () => void (isCurrent = false);
  }, [token, keyText]);
  // The last token's "Verified" must not stand beside a new one, even for a frame.
  return checked?.token === token && checked.keyText === keyText ? checked.result : null;
}

interface SignatureProps {
  token: CompactToken | null;
  keyText: string;
  onKeyInput: (text: string) => void;
}

export function Signature({ token, keyText, onKeyInput }: SignatureProps): JSX.Element {
  const obstacle = whyUncheckable(token);
  const checked = useVerification(token, keyText);
  const result: Verification | null = obstacle ? { outcome: 'unchecked', reason: obstacle } : checked;
  const needsSecret = String(token?.header?.alg).startsWith('HS');
  return (
    <section class="signature">
      <h2>Signature</h2>
      {!obstacle && (
        <textarea
          name="key"
          aria-label="Secret or public key"
          placeholder={
            needsSecret ? 'Paste the secret' : 'Paste a public key (PEM), certificate, JWK or JWKS'
          }
          rows={2}
          value={keyText}
          onInput={({ currentTarget }) => onKeyInput(currentTarget.value)}
          {...PRIVATE_FIELD}
        />
      )}
      <p role="status" data-verification={result?.outcome ?? 'none'}>
        {result ? <Outcome result={result} /> : <span class="muted">Not checked yet.</span>}
        {result?.outcome === 'verified' && token?.value.includes('~') && ' The disclosures were not checked.'}
      </p>
    </section>
  );
}

function Outcome({ result }: { result: Verification }): JSX.Element {
  switch (result.outcome) {
    case 'verified':
      return (
        <>
          <SeverityMark outcome="pass" label="Verified." />{' '}
          <Prose text={`It was signed with ${result.signedWith}.`} /> That does not say that it is still
          accepted.
        </>
      );
    case 'mismatch':
      return (
        <>
          <SeverityMark outcome="high" label="Does not match." /> Another key signed it, or it was changed.
        </>
      );
    case 'unchecked':
      return (
        <>
          <SeverityMark outcome="info" label="Could not check," /> because <Prose text={result.reason} />.
        </>
      );
  }
}
