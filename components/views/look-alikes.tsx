import type { ComponentChildren, JSX } from 'preact';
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
              {location.area} <code>{formatEntry(location)}</code> <span class="tag">{kind}</span>
              <p class="muted">{reason}</p>
            </div>
            {actions?.(lookAlike)}
          </li>
        );
      }}
    </LimitedList>
  );
}
