import type { JSX } from 'preact';
import { plural } from '../views/format';
import { GapList } from '../views/gaps';
import type { Background } from './use-background';

export function Problem({ problem }: Pick<Background, 'problem'>): JSX.Element | null {
  if (!problem) return null;
  return (
    <p class="notice banner" role="alert">
      {problem}
    </p>
  );
}

/** All that makes the result less than it seems. */
export function Notices({ background }: { background: Background }): JSX.Element {
  const { stored, problem, send } = background;
  return (
    <>
      <Problem problem={problem} />
      {stored?.damaged && (
        <div class="notice banner" data-damaged>
          <p>Your settings could not be read, so the defaults apply and changes are not saved.</p>
          <button type="button" onClick={() => send({ type: 'open-options' })}>
            Review
          </button>
        </div>
      )}
      <ScanNotice background={background} />
    </>
  );
}

function ScanNotice({ background: { tab, send } }: { background: Background }): JSX.Element | null {
  if (tab?.progress) {
    const { records, store } = tab.progress;
    return (
      <div class="notice banner" data-progress={records}>
        <p>
          <progress aria-label="Complete scan" /> {plural(records, 'record')} read{' '}
          <code class="muted">{store}</code>
        </p>
        <button type="button" data-action="cancel-scan" onClick={() => send({ type: 'cancel-scan' })}>
          Cancel
        </button>
      </div>
    );
  }
  if (tab?.report?.status !== 'incomplete') return null;
  const { gaps } = tab.report;
  return (
    <div class="notice banner">
      <details>
        <summary>
          <strong>Incomplete scan.</strong> {plural(gaps.length, 'place')} could not be read in full.
        </summary>
        <GapList gaps={gaps} />
      </details>
      {gaps.some(({ cause }) => cause === 'budget') && (
        <button type="button" data-action="complete-scan" onClick={() => send({ type: 'complete-scan' })}>
          Scan everything
        </button>
      )}
    </div>
  );
}
