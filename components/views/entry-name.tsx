import type { JSX } from 'preact';
import type { Location } from '../../utils/model/token';
import { formatEntry } from './format';

/** A key and the path inside its value, which the styles can shorten one by one. */
export function EntryName({
  location,
  others = 0,
}: {
  location: Partial<Location>;
  others?: number;
}): JSX.Element {
  const { key, path } = location;
  return (
    <span class="entry-name" title={formatEntry(location)}>
      <code>{formatEntry({ key })}</code>
      {path && <code> › {formatEntry({ path })}</code>}
      {others > 0 && <span class="muted"> and {others} more</span>}
    </span>
  );
}
