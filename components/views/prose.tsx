import type { JSX } from 'preact';
import { printable } from '../../utils/report/formats/printable';

/** A sentence in which backticks mark code. It may quote a page, so nothing else in it is markup. */
export function Prose({ text }: { text: string }): JSX.Element {
  const parts = printable(text).split(/`([^`]+)`/);
  return <>{parts.map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part))}</>;
}
