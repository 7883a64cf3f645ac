import type { JSX } from 'preact';

export function TableHead({ labels }: { labels: string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {labels.map((label) => (
          <th key={label} scope="col">
            {label}
          </th>
        ))}
      </tr>
    </thead>
  );
}
