import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { inspectPasted } from '../../utils/detect/pasted';
import { EmptyState } from '../live/tab-state';
import { TokenDetail } from './token-detail';

export function DecodeTab(): JSX.Element {
  const [text, setText] = useState('');
  const decoded = useMemo(() => {
    const found = inspectPasted(text, Date.now() / 1000);
    return found && { token: found.token, secrets: { [found.token.fingerprint]: found.secret } };
  }, [text]);

  return (
    <div class="pane">
      <div class="toolbar">
        <input
          name="pasted"
          class="pasted"
          aria-label="Token to decode"
          placeholder="Paste a token"
          autocomplete="off"
          spellcheck={false}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
        <button type="button" disabled={text === ''} onClick={() => setText('')}>
          Clear
        </button>
      </div>
      {decoded && <TokenDetail key={decoded.token.fingerprint} {...decoded} />}
      {!decoded &&
        (text.trim() === '' ? (
          <EmptyState
            title="Decode a token"
            text="Paste a token, a header or a stored value. It is decoded here, sent nowhere, and forgotten when you leave this tab."
          />
        ) : (
          <EmptyState
            title="No token recognised"
            text="Check that all of it was copied. An opaque token has nothing inside to decode."
          />
        ))}
    </div>
  );
}
