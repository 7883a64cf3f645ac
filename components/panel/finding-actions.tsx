import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Finding } from '../../utils/model/report';
import { findingToMarkdown } from '../../utils/report/formats/markdown';
import { acceptFinding } from '../live/corrections';
import { CopyButton } from './copy-button';
import { focusAfterRender } from './keyboard';
import { Actions } from './panel-actions';

export function FindingActions({ finding }: { finding: Finding }): JSX.Element {
  const { correct } = useContext(Actions);
  const [reason, setReason] = useState<string | null>(null);

  function toggleForm(): void {
    setReason(reason === null ? '' : null);
    focusAfterRender('[aria-expanded=true] + form input');
  }

  function accept(event: Event): void {
    event.preventDefault();
    correct(`Accepted ${finding.rule}.`, (config) => acceptFinding(config, finding, reason ?? ''));
    setReason(null);
  }

  return (
    <>
      <CopyButton
        class="link"
        label="Copy as Markdown"
        subject="finding"
        text={() => findingToMarkdown(finding)}
      />
      {!finding.suppressed && (
        <button
          type="button"
          class="link"
          data-action="accept"
          aria-expanded={reason !== null}
          onClick={toggleForm}
        >
          {reason === null ? 'Accept…' : 'Cancel'}
        </button>
      )}
      {reason !== null && (
        <form class="inline-form" onSubmit={accept}>
          <input
            name="reason"
            aria-label="Reason for accepting"
            placeholder="Why is this acceptable?"
            autocomplete="off"
            required
            pattern=".*\S.*"
            value={reason}
            onInput={({ currentTarget }) => setReason(currentTarget.value)}
          />
          <button type="submit" class="primary">
            Accept
          </button>
        </form>
      )}
    </>
  );
}
