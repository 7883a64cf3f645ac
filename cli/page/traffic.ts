// Tells of a page's requests, responses and documents, in order. It intercepts nothing.
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HttpRequest, WatchEvent } from '../../utils/model/event';
import { initiatorOf } from '../../utils/model/http';
import { originOf } from '../../utils/model/site';
import type { WorkerEvent } from '../add-on/messages';
import { now } from '../clock';
import { followBidi } from './bidi-details';
import {
  frameOf,
  isTopNavigation,
  isWebUrl,
  listen,
  type DriverPage,
  type DriverRequest,
  type DriverResponse,
} from './driver';
import { type RequestContext, translateRequest, translateResponse } from './http';
import { followServiceWorkers } from './service-workers';
import { observeSockets } from './sockets';

/** An event whose details are still being fetched keeps its turn. */
export type Emit = (event: WatchEvent | Promise<WatchEvent>) => void;

function replacesDocument(response: DriverResponse): boolean {
  const { location, 'content-disposition': disposition = '' } = response.headers();
  const status = response.status();
  const isRedirect = status >= 300 && status < 400 && location !== undefined;
  return !isRedirect && status !== 204 && status !== 205 && !/^attachment/i.test(disposition);
}

function resourceTypeOf(request: DriverRequest): string {
  if ('sec-websocket-version' in request.headers()) return 'websocket';
  try {
    return request.resourceType();
  } catch {
    // Puppeteer cannot tell in Firefox.
    return 'fetch';
  }
}

class Traffic {
  private readonly sent = new WeakMap<
    DriverRequest,
    Promise<{ request: HttpRequest; context: RequestContext }>
  >();
  private readonly bidi;
  /** A driver learns a new document's address only after that document's first requests. */
  private documentUrl = '';

  constructor(
    private readonly page: DriverPage,
    private readonly emit: Emit,
    signal: AbortSignal,
  ) {
    this.bidi = followBidi(page, signal);
    listen(page, 'framenavigated', (frame) => frame === page.mainFrame() && (this.documentUrl = ''), signal);
  }

  get pageUrl(): string {
    return this.documentUrl || this.page.url();
  }

  onRequest(request: DriverRequest, workerUrl?: string): void {
    if (!/^(?:http|ws)s?:/.test(request.url())) return;
    if (workerUrl !== undefined && originOf(workerUrl) !== originOf(this.pageUrl)) return;
    const moment = { at: now(), pageUrl: this.pageUrl };
    const translated = this.translate(request, workerUrl);
    this.sent.set(request, translated);
    this.emit(translated.then(({ request }) => ({ kind: 'request', ...moment, request })));
  }

  onResponse(response: DriverResponse): void {
    const request = response.request();
    const sent = this.sent.get(request);
    const moment = { at: now(), pageUrl: this.pageUrl };
    const translated = sent?.then(async ({ request, context }): Promise<WatchEvent> => {
      await nextTurn();
      return { kind: 'response', ...moment, ...(await translateResponse(response, request, context)) };
    });
    if (translated) this.emit(translated);
    if (!isTopNavigation(this.page, request) || !replacesDocument(response)) return;
    this.documentUrl = response.url();
    this.emit({ kind: 'document', at: moment.at, pageUrl: response.url() });
  }

  onRelayed(event: WorkerEvent): void {
    const { pageUrl } = this;
    if (event.request.initiator === originOf(pageUrl)) this.emit({ ...event, pageUrl });
  }

  private async translate(
    request: DriverRequest,
    workerUrl?: string,
  ): Promise<{ request: HttpRequest; context: RequestContext }> {
    const isTop = workerUrl === undefined && isTopNavigation(this.page, request);
    const isFrame = workerUrl === undefined && request.isNavigationRequest();
    const initiator = isTop ? '' : initiatorOf(workerUrl ?? this.frameUrlOf(request));
    await nextTurn();
    const resourceType = resourceTypeOf(request);
    const context: RequestContext = {
      id: randomUUID(),
      initiator,
      madeBy: workerUrl !== undefined ? 'service-worker' : madeBy(this.page, request),
      navigates: isTop ? 'document' : isFrame ? 'frame' : null,
      resourceType:
        resourceType === 'websocket' ? resourceType : (this.bidi.resourceType(request) ?? resourceType),
      responseHeaders: () => this.bidi.responseHeaders(request),
    };
    return { request: await translateRequest(request, context), context };
  }

  /** A frame is loaded by its parent, and a blank frame acts for its parent. */
  private frameUrlOf(request: DriverRequest): string {
    let frame = frameOf(request);
    if (request.isNavigationRequest()) frame = frame?.parentFrame() ?? null;
    while (frame?.parentFrame() && !isWebUrl(frame.url())) frame = frame.parentFrame();
    return frame?.parentFrame() ? frame.url() : this.pageUrl;
  }
}

/** Only Puppeteer in Chrome tells a web worker's request from its page's. */
function madeBy(page: DriverPage, request: DriverRequest): HttpRequest['madeBy'] {
  if (request.isNavigationRequest()) return 'page';
  if (!request.initiator || page.browser?.().connection) return null;
  return page.workers?.().some(({ client }) => client === request.client) ? 'worker' : 'page';
}

export async function observeTraffic(page: DriverPage, emit: Emit, signal: AbortSignal): Promise<void> {
  const traffic = new Traffic(page, emit, signal);
  listen(page, 'request', (request) => traffic.onRequest(request), signal);
  listen(page, 'response', (response) => traffic.onResponse(response), signal);
  await Promise.all([followServiceWorkers(page, traffic, signal), observeSockets(page, emit, signal)]);
}
