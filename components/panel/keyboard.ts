/** Where a key moves the selection in a list. Null for a key that does not. */
export function indexAfterKey(
  key: string,
  index: number,
  length: number,
  steps: Record<string, number>,
): number | null {
  if (key === 'Home') return 0;
  if (key === 'End') return length - 1;
  const step = steps[key];
  return step === undefined ? null : Math.min(length - 1, Math.max(0, index + step));
}

/** Waits for the render that a state change has just queued. */
export function focusAfterRender(selector: string): void {
  setTimeout(() => document.querySelector<HTMLElement>(selector)?.focus());
}

/** A key handler that keeps Escape from DevTools, which would open its console drawer. */
export function onEscape(action: () => void): (event: KeyboardEvent) => void {
  return (event) => {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
}
