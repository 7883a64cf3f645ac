import type { JSX } from 'preact';
import { areaNoun } from '../../utils/model/places';
import type { Gap } from '../../utils/model/snapshot';
import { printable } from '../../utils/report/formats/printable';
import { LimitedList } from './limited';

export function GapList({ gaps }: { gaps: Gap[] }): JSX.Element {
  return (
    <LimitedList items={gaps} limit={2}>
      {({ area, key, origin, cause, reason }) => (
        <li data-gap={cause}>
          In {areaNoun(area)}
          {key && (
            <>
              , <code title={origin}>{printable(key)}</code>
            </>
          )}
          : {reason}
        </li>
      )}
    </LimitedList>
  );
}
