/** In Unix seconds, as the times of events are. */
export const now = (): number => Date.now() / 1000;
