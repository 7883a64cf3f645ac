import type { JSX } from 'preact';
import type { Thresholds } from '../../utils/model/config';

const MINUTES = { name: 'minutes', size: 60 };
const HOURS = { name: 'hours', size: 3600 };
const DAYS = { name: 'days', size: 86_400 };

const FIELDS: Record<keyof Thresholds, [label: string, unit: { name: string; size: number }]> = {
  accessLifetimeLowSeconds: ['Access or ID token lifetime: low above', MINUTES],
  accessLifetimeMediumSeconds: ['Access or ID token lifetime: medium above', HOURS],
  accessLifetimeHighSeconds: ['Access or ID token lifetime: high above', DAYS],
  refreshLifetimeLowSeconds: ['Refresh or session token lifetime: low above', DAYS],
  refreshLifetimeMediumSeconds: ['Refresh or session token lifetime: medium above', DAYS],
  sensitiveLifetimeSeconds: ['A token for sensitive operations may live', MINUTES],
  shortSessionSeconds: ['A session JWT counts as an access token up to', MINUTES],
  cookieLifetimeSeconds: ['A token cookie may last', DAYS],
  cookieOutlivesTokenSeconds: ['A cookie may outlive its tokens by', HOURS],
  maxAudiences: ['An access token may name', { name: 'audiences', size: 1 }],
};

interface ThresholdFieldsProps {
  own: Partial<Thresholds>;
  /** What applies where a field is empty. */
  inherited: Thresholds;
  onChange: (thresholds: Partial<Thresholds>) => void;
}

export function ThresholdFields({ own, inherited, onChange }: ThresholdFieldsProps): JSX.Element {
  function commit(name: keyof Thresholds, input: HTMLInputElement): void {
    if (!input.reportValidity()) return;
    const others = Object.fromEntries(Object.entries(own).filter(([other]) => other !== name));
    const value = Math.round(input.valueAsNumber * FIELDS[name][1].size);
    onChange(input.value === '' ? others : { ...others, [name]: value });
  }

  return (
    <>
      {(Object.keys(FIELDS) as (keyof Thresholds)[]).map((name) => {
        const [label, unit] = FIELDS[name];
        const inUnits = (value?: number): string => (value === undefined ? '' : String(value / unit.size));
        return (
          <label key={name} class="threshold">
            {label}
            <input
              type="number"
              name={name}
              min={1}
              max={1_000_000}
              step={1}
              placeholder={inUnits(inherited[name])}
              defaultValue={inUnits(own[name])}
              onChange={({ currentTarget }) => commit(name, currentTarget)}
            />
            <span class="muted">{unit.name}</span>
          </label>
        );
      })}
    </>
  );
}
