import type { JSX } from 'preact';
import type { Config } from '../../utils/model/config';
import { formatEntry } from '../views/format';
import { LimitedList } from '../views/limited';
import { listCorrections } from './corrections';

export function CorrectionList({
  config,
  onChange,
}: {
  config: Config;
  onChange: (config: Config) => void;
}): JSX.Element {
  return (
    <LimitedList items={listCorrections(config)} limit={50} class="rows">
      {({ verdict, entry, reason, undone }) => (
        <li data-correction>
          <div>
            <strong>{verdict}</strong> {entry.area} <code>{formatEntry(entry)}</code>
            {reason && <p class="muted">{reason}</p>}
          </div>
          <button
            type="button"
            aria-label={`Undo “${verdict}” ${formatEntry(entry)}`}
            onClick={() => onChange(undone)}
          >
            Undo
          </button>
        </li>
      )}
    </LimitedList>
  );
}
