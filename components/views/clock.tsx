import { createContext, type JSX } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { formatDuration, formatLocalTime, formatUtc } from './format';

/** The moment that a saved report shows. Without it, time runs. */
export const FrozenTime = createContext<number | null>(null);

/** One timer for all, so that every countdown moves in the same frame. */
const listeners = new Set<() => void>();
let timer: ReturnType<typeof setInterval> | undefined;

function onEachSecond(listener: () => void): () => void {
  if (listeners.size === 0) timer = setInterval(() => listeners.forEach((tick) => tick()), 1000);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) clearInterval(timer);
  };
}

/** Unix seconds. Each tick renders the caller again, so call it in the smallest component that can. */
export function useNow(): number {
  const frozen = useContext(FrozenTime);
  const [, setTicks] = useState(0);
  useEffect(() => onEachSecond(() => setTicks((ticks) => ticks + 1)), []);
  return frozen ?? Date.now() / 1000;
}

/** Local time, with UTC on hover. */
export function Time({ at, timeOnly }: { at: number; timeOnly?: boolean }): JSX.Element {
  return <time title={formatUtc(at)}>{formatLocalTime(at, timeOnly)}</time>;
}

export function RelativeTime({ at }: { at: number }): JSX.Element {
  const left = at - useNow();
  return <>{left > 0 ? `in ${formatDuration(left)}` : `${formatDuration(left)} ago`}</>;
}

export function Countdown({ expiresAt }: { expiresAt: number }): JSX.Element {
  const left = expiresAt - useNow();
  return (
    <span class={left > 0 ? 'countdown' : 'countdown muted'} title={formatUtc(expiresAt)}>
      {left > 0 ? `in ${formatDuration(left)}` : `expired ${formatDuration(left)} ago`}
    </span>
  );
}
