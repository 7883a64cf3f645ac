// Hears a service worker's own requests, which belong to no page.
import { workerTrafficOf } from '../add-on/relay';
import type { WorkerEvent } from '../add-on/messages';
import {
  type CdpSession,
  type DriverPage,
  type DriverRequest,
  type DriverResponse,
  type DriverTarget,
  listen,
  onAbort,
} from './driver';

export interface WorkerListener {
  onRequest(request: DriverRequest, workerUrl: string): void;
  onResponse(response: DriverResponse): void;
  onRelayed(event: WorkerEvent): void;
}

interface Exchange {
  request: DriverRequest;
  /** Chrome gives the cookies in events of their own, before or after the others. */
  requestHeaders: Record<string, string>;
  responseHeaders: Record<string, string>;
  finished: Promise<void>;
  finish(): void;
}

const lowerCased = (headers: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));

/** Puppeteer has no events for these, so Chrome's are put in the shape of a driver's. */
function listenToSession(session: CdpSession, workerUrl: string, listener: WorkerListener): void {
  const open = new Map<string, Exchange>();
  function exchangeOf(id: string): Exchange {
    let finish = (): void => {};
    const finished = new Promise<void>((resolve) => (finish = resolve));
    const exchange =
      open.get(id) ?? ({ requestHeaders: {}, responseHeaders: {}, finished, finish } as Exchange);
    open.set(id, exchange);
    return exchange;
  }
  function respond(
    requestId: string,
    { status, headers }: { status: number; headers: Record<string, string> },
  ): void {
    const { request, responseHeaders, finished } = exchangeOf(requestId);
    const text = async (): Promise<string> => {
      await finished;
      const { body, base64Encoded } = await session.send('Network.getResponseBody', { requestId });
      return base64Encoded ? Buffer.from(body, 'base64').toString() : body;
    };
    const allHeaders = (): Record<string, string> => ({ ...lowerCased(headers), ...responseHeaders });
    if (request)
      listener.onResponse({
        url: request.url,
        status: () => status,
        headers: allHeaders,
        request: () => request,
        text,
      });
  }
  function end({ requestId }: { requestId: string }): void {
    open.get(requestId)?.finish();
    open.delete(requestId);
  }

  session.on('Network.requestWillBeSent', ({ requestId, request, redirectResponse }) => {
    if (redirectResponse) {
      respond(requestId, redirectResponse);
      end({ requestId });
    }
    const exchange = exchangeOf(requestId);
    exchange.request = {
      url: () => request.url,
      method: () => request.method,
      headers: () => ({ ...lowerCased(request.headers), ...exchange.requestHeaders }),
      resourceType: () => 'fetch',
      frame: () => null,
      isNavigationRequest: () => false,
      postData: () => request.postData,
      hasPostData: () => request.hasPostData === true,
      fetchPostData: async () => (await session.send('Network.getRequestPostData', { requestId })).postData,
    };
    listener.onRequest(exchange.request, workerUrl);
  });
  session.on('Network.requestWillBeSentExtraInfo', ({ requestId, headers }) =>
    Object.assign(exchangeOf(requestId).requestHeaders, lowerCased(headers)),
  );
  session.on('Network.responseReceivedExtraInfo', ({ requestId, headers }) =>
    Object.assign(exchangeOf(requestId).responseHeaders, lowerCased(headers)),
  );
  session.on('Network.responseReceived', ({ requestId, response }) => respond(requestId, response));
  session.on('Network.loadingFinished', end);
  session.on('Network.loadingFailed', end);
}

async function followPuppeteer(
  page: DriverPage,
  listener: WorkerListener,
  signal: AbortSignal,
): Promise<void> {
  const context = page.browserContext?.();
  if (!context) return;
  async function attach(target: DriverTarget): Promise<void> {
    if (target.type() !== 'service_worker') return;
    const session = await target.createCDPSession();
    onAbort(signal, () => void session.detach().catch(() => {}));
    listenToSession(session, target.url(), listener);
    await session.send('Network.enable', {});
  }
  // A worker that stops at once has made no request.
  const tryAttach = (target: DriverTarget): Promise<void> => attach(target).catch(() => {});
  listen(context, 'targetcreated', (target) => void tryAttach(target), signal);
  await Promise.all(context.targets().map(tryAttach));
}

/** Both drivers show them in Chromium alone. */
export function showsServiceWorkers(page: DriverPage): boolean {
  if (page.browser?.().connection) return workerTrafficOf(page)?.isOpen() === true;
  return (page.context?.().browser()?.browserType().name() ?? 'chromium') === 'chromium';
}

export async function followServiceWorkers(
  page: DriverPage,
  listener: WorkerListener,
  signal: AbortSignal,
): Promise<void> {
  const relayed = workerTrafficOf(page);
  if (relayed)
    return onAbort(
      signal,
      relayed.listen((event) => listener.onRelayed(event)),
    );
  const context = page.context?.();
  if (!context) return followPuppeteer(page, listener, signal);
  const onRequest = (request: DriverRequest): void => {
    const worker = request.serviceWorker?.();
    if (worker) listener.onRequest(request, worker.url());
  };
  const onResponse = (response: DriverResponse): void => {
    if (response.request().serviceWorker?.()) listener.onResponse(response);
  };
  listen(context, 'request', onRequest, signal);
  listen(context, 'response', onResponse, signal);
}
