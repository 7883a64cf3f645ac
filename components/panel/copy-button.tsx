import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { copyText } from '../live/transfer';
import { Actions } from './panel-actions';

interface CopyButtonProps {
  label: string;
  /** What is copied, for the status bar. */
  subject: string;
  text: () => string;
  class?: string;
}

export function CopyButton({ label, subject, text, ...button }: CopyButtonProps): JSX.Element {
  const { announce } = useContext(Actions);
  const copy = (): void =>
    announce(copyText(text()) ? `Copied the ${subject}.` : `The browser refused to copy the ${subject}.`);
  return (
    <button type="button" data-action="copy" onClick={copy} {...button}>
      {label}
    </button>
  );
}
