// What Firefox tells Puppeteer of a request, and Puppeteer does not pass on: its type, and each repeated header.
import type { HeaderList } from '../../utils/model/http';
import { setBounded } from '../../utils/watch/state';
import type { BidiNetworkEvent, DriverPage, DriverRequest } from './driver';
import { onAbort } from './driver';

const MAX_REQUESTS = 500;

export interface BidiDetails {
  resourceType(request: DriverRequest): string | undefined;
  responseHeaders(request: DriverRequest): HeaderList | undefined;
}

/** Puppeteer hears each event first, so ask only after a turn of the event loop. Other drivers give nothing. */
export function followBidi(page: DriverPage, signal: AbortSignal): BidiDetails {
  const latest = new Map<string, BidiNetworkEvent>();
  const connection = page.browser?.().connection;
  const note = (event: BidiNetworkEvent): void =>
    setBounded(latest, `${event.request.request} ${event.request.url}`, event, MAX_REQUESTS);
  for (const name of ['network.beforeRequestSent', 'network.responseStarted'] as const) {
    connection?.on(name, note);
    onAbort(signal, () => connection?.off(name, note));
  }
  const eventOf = (request: DriverRequest): BidiNetworkEvent | undefined =>
    latest.get(`${request.id} ${request.url()}`);
  return {
    resourceType(request) {
      const { destination, initiatorType } = eventOf(request)?.request ?? {};
      return destination === '' ? (initiatorType ?? 'fetch') : destination;
    },
    responseHeaders: (request) =>
      eventOf(request)?.response?.headers.map(({ name, value }) => ({ name, value: value.value })),
  };
}
