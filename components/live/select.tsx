import type { JSX } from 'preact';

interface SelectProps<T extends string> {
  name: string;
  label: string;
  value: T;
  /** The text for each value, in order. */
  options: Partial<Record<T, string>>;
  onChange: (value: T) => void;
}

export function Select<T extends string>({
  name,
  label,
  value,
  options,
  onChange,
}: SelectProps<T>): JSX.Element {
  return (
    <select
      name={name}
      aria-label={label}
      title={label}
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value as T)}
    >
      {Object.entries<string | undefined>(options).map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}
