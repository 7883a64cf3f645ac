import { createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { TYPE_LABELS, type TokenType } from '../../utils/model/vocabulary';
import { shortFingerprint } from '../../utils/report/formats/wording';
import { LimitedList } from './limited';

interface TokenIndex {
  types: Map<string, TokenType>;
  /** Absent where there is nothing to open, as in a saved report. */
  open?: (fingerprint: string) => void;
}

/** The tokens that the page holds now. */
export const KnownTokens = createContext<TokenIndex>({ types: new Map() });

interface TokenLinkProps {
  fingerprint: string;
  /** For a token that the page may no longer hold. */
  type?: TokenType;
  /** Leaves the type out, where the surroundings say it. */
  short?: boolean;
}

/** Names a token, and opens it if the page still holds it. */
export function TokenLink({ fingerprint, type, short }: TokenLinkProps): JSX.Element {
  const { types, open } = useContext(KnownTokens);
  const knownType = types.get(fingerprint) ?? type;
  const name = (
    <>
      {knownType && !short && `${TYPE_LABELS[knownType]} `}
      <code>{shortFingerprint(fingerprint)}</code>
    </>
  );
  if (!open || !types.has(fingerprint)) return <span class="chip">{name}</span>;
  return (
    <button type="button" class="chip" data-token-link={fingerprint} onClick={() => open(fingerprint)}>
      {name}
    </button>
  );
}

interface TokenChipsProps extends Pick<TokenLinkProps, 'short'> {
  fingerprints: string[];
  limit: number;
}

export function TokenChips({ fingerprints, limit, short }: TokenChipsProps): JSX.Element {
  return (
    <LimitedList items={fingerprints} limit={limit} class="chips">
      {(fingerprint) => (
        <li key={fingerprint}>
          <TokenLink fingerprint={fingerprint} short={short} />
        </li>
      )}
    </LimitedList>
  );
}
