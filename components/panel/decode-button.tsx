import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Token } from '../../utils/model/token';
import { Actions } from './panel-actions';

export const hasClaims = ({ format }: Token): boolean => format !== 'opaque';

/** In a row it is no tab stop: the arrow keys move between rows, and the details have the same button. */
export function DecodeButton({ token, inRow }: { token: Token; inRow?: boolean }): JSX.Element {
  const { decode } = useContext(Actions);
  function open(event: Event): void {
    event.stopPropagation();
    decode(token);
  }
  return (
    <button
      type="button"
      class={inRow ? 'link' : undefined}
      tabIndex={inRow ? -1 : undefined}
      title="Show it unmasked on the Decode tab"
      data-action="decode"
      onClick={open}
    >
      Decode
    </button>
  );
}
