import type { JSX } from 'preact';
import { capitalise, distinct } from '../views/format';
import type { TextRun } from './paste';

/** A browser may save what it autocompletes, and send what it spell-checks to a server. */
export const PRIVATE_FIELD = { autocomplete: 'off', autocapitalize: 'off', spellcheck: false } as const;

interface PasteFieldProps {
  text: string;
  runs: TextRun[];
  onInput: (text: string) => void;
}

/** A text area cannot colour its text, so a coloured copy lies behind it. */
export function PasteField({ text, runs, onInput }: PasteFieldProps): JSX.Element {
  const parts = distinct(runs.flatMap(({ part }) => part ?? []));
  return (
    <div class="paste">
      <div class="paste-field">
        <div>
          <pre aria-hidden="true">
            {runs.map(({ text: piece, part }, index) => (
              <span key={index} data-part={part}>
                {piece}
              </span>
            ))}
            {'\n'}
          </pre>
          <textarea
            name="pasted"
            aria-label="Token to decode"
            placeholder="Paste a token"
            value={text}
            onInput={({ currentTarget }) => onInput(currentTarget.value)}
            {...PRIVATE_FIELD}
          />
        </div>
      </div>
      <p class="legend">
        {parts.map((part) => (
          <span key={part} data-part={part}>
            {capitalise(part)}
          </span>
        ))}
        <button type="button" data-action="clear" disabled={text === ''} onClick={() => onInput('')}>
          Clear
        </button>
      </p>
    </div>
  );
}
