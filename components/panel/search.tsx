import type { JSX } from 'preact';
import { onEscape } from './keyboard';

/** True when each word of the query is in one of the texts. */
export function matchesQuery(query: string, texts: (string | null | undefined)[]): boolean {
  const text = texts.join(' ').toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

interface SearchProps {
  label: string;
  value: string;
  onInput: (value: string) => void;
}

export function Search({ label, value, onInput }: SearchProps): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      aria-keyshortcuts="/"
      placeholder={label}
      autocomplete="off"
      spellcheck={false}
      value={value}
      onKeyDown={value ? onEscape(() => onInput('')) : undefined}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
    />
  );
}

export function focusSearchOnSlash(event: KeyboardEvent): void {
  const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
  if (event.key !== '/' || isTyping) return;
  event.preventDefault();
  event.stopPropagation();
  document.querySelector<HTMLElement>('input[type=search]')?.focus();
}
