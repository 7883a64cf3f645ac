import type { JSX } from 'preact';
import { areaNoun } from '../../utils/model/places';
import type { Gap } from '../../utils/model/snapshot';
import { printable } from '../../utils/report/formats/printable';
import { isGapInTraffic } from '../../utils/report/formats/wording';
import { LimitedList } from './limited';

function GapPlace({ gap: { area, key, origin } }: { gap: Gap }): JSX.Element {
  return (
    <>
      In {areaNoun(area)}
      {key && (
        <>
          , <code title={origin}>{printable(key)}</code>
        </>
      )}
      :{' '}
    </>
  );
}

export function GapList({ gaps }: { gaps: Gap[] }): JSX.Element {
  return (
    <LimitedList items={gaps} limit={2}>
      {(gap) => (
        <li data-gap={gap.cause}>
          {!isGapInTraffic(gap) && <GapPlace gap={gap} />}
          {gap.reason}
        </li>
      )}
    </LimitedList>
  );
}
