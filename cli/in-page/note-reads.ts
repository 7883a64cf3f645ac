import { watchReads, type Read } from '../../utils/collect/reads';

const MAX_WAITING = 1000;

/** Keeps reads until an event of the given name fetches them, so that the page gains no global. */
export default function noteReads(eventName: string): void {
  const waiting: Read[] = [];
  watchReads((read) => waiting.length < MAX_WAITING && waiting.push(read));
  addEventListener(eventName, (event) => (event as CustomEvent<Read[]>).detail.push(...waiting.splice(0)));
}
