import type { JSX } from 'preact';
import type { Severity } from '../../utils/model/vocabulary';
import { capitalise } from './format';

type Outcome = Severity | 'pass' | 'accepted';

/** Each outcome has a shape and a word of its own, so colour is never the only sign. */
const SHAPES: Record<Outcome, string> = {
  critical: 'M3.5 0h5L12 3.5v5L8.5 12h-5L0 8.5v-5zM5 2.5V7h2V2.5zM5 8v1.8h2V8z',
  high: 'M6 .5 12 11H0z',
  medium: 'M1.5 1.5h9v9h-9z',
  low: 'M6 1l5 5-5 5-5-5z',
  info: 'M6 1a5 5 0 1 0 0 10A5 5 0 0 0 6 1zm0 1.7a3.3 3.3 0 1 1 0 6.6 3.3 3.3 0 0 1 0-6.6z',
  pass: 'M4.5 10.5.5 6.5l1.4-1.4 2.6 2.6 5.6-5.6 1.4 1.4z',
  accepted: 'M1 5h10v2H1z',
};

export function SeverityMark({ outcome, label }: { outcome: Outcome; label?: string }): JSX.Element {
  return (
    <span class={`severity tone-${outcome}`}>
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={SHAPES[outcome]} fill-rule="evenodd" />
      </svg>
      {label ?? capitalise(outcome)}
    </span>
  );
}
