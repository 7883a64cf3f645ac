import type { JSX } from 'preact';
import type { Gap } from '../../utils/model/snapshot';
import { LimitedList } from './limited';

export function GapList({ gaps }: { gaps: Gap[] }): JSX.Element {
  return (
    <LimitedList items={gaps} limit={2}>
      {({ area, key, origin, cause, reason }) => (
        <li data-gap={cause}>
          <code title={origin}>{[area, key].filter(Boolean).join(' ')}</code>: {reason}
        </li>
      )}
    </LimitedList>
  );
}
