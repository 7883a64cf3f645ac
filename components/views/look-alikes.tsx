import type { ComponentChildren, JSX } from 'preact';
import { areaNoun } from '../../utils/model/places';
import type { LookAlike } from '../../utils/model/token';
import { formatEntry } from './format';
import { LimitedList } from './limited';

interface LookAlikeListProps {
  lookAlikes: LookAlike[];
  actions?: (lookAlike: LookAlike) => ComponentChildren;
}

export function LookAlikeList({ lookAlikes, actions }: LookAlikeListProps): JSX.Element {
  return (
    <LimitedList items={lookAlikes} limit={20} class="rows">
      {(lookAlike) => {
        const { kind, reason, location } = lookAlike;
        return (
          <li key={JSON.stringify(location)} data-look-alike={kind}>
            <div>
              <code>{formatEntry(location)}</code> in {areaNoun(location.area)}
              <p class="muted">{reason}</p>
            </div>
            {actions?.(lookAlike)}
          </li>
        );
      }}
    </LimitedList>
  );
}
