import type { Observation } from '../../utils/model/observation';
import { isTokenHeader } from '../../utils/watch/protocol';
import { now, within } from '../clock';
import {
  frameOf,
  isTopNavigation,
  isWebUrl,
  listen,
  type DriverPage,
  type DriverRequest,
  type DriverResponse,
} from './driver';

const BODY_SECONDS = 5;
const MAX_BODY_LENGTH = 256 * 1024;
// Token endpoints answer in JSON or as a form, and careless ones call that plain text or HTML.
const BODY_TYPES = /json|urlencoded|text\/(?:plain|html)/i;

/** Turns the page's traffic into observations, in order. It intercepts nothing. */
export function observeTraffic(
  page: DriverPage,
  record: (observation: Observation | Promise<Observation>) => void,
  signal: AbortSignal,
): void {
  const onRequest = (request: DriverRequest): void => {
    if (!isWebUrl(request.url())) return;
    const headers = request.headers();
    const { authorization } = headers;
    const tokenHeaders = Object.entries(headers).flatMap(([name, value]) =>
      isTokenHeader(name) ? value : [],
    );
    record({
      kind: 'request',
      ...circumstances(page, request),
      method: request.method(),
      authorization,
      tokenHeaders,
    });
  };
  const onResponse = (response: DriverResponse): void => {
    const request = response.request();
    if (request.method() === 'POST') record(readExchange(page, response));
    if (!isTopNavigation(page, request) || !replacesDocument(response)) return;
    const moment = { at: now(), pageUrl: response.url() };
    // Drivers join repeated headers with a line break, and a comma separates policies too.
    const policies = response.headers()['content-security-policy']?.split(/[\n,]/) ?? [];
    record({ kind: 'document', ...moment });
    record({ kind: 'policy', source: 'header', policies, ...moment });
  };
  listen(page, 'request', onRequest, signal);
  listen(page, 'response', onResponse, signal);
}

function replacesDocument(response: DriverResponse): boolean {
  const { location, 'content-disposition': disposition = '' } = response.headers();
  const status = response.status();
  const isRedirect = status >= 300 && status < 400 && location !== undefined;
  return !isRedirect && status !== 204 && status !== 205 && !/^attachment/i.test(disposition);
}

function circumstances(
  page: DriverPage,
  request: DriverRequest,
): { at: number; pageUrl: string; url: string; frameUrl?: string } {
  let frame = frameOf(request);
  // A frame is loaded by its parent, and a blank frame acts for its parent.
  if (request.isNavigationRequest()) frame = frame?.parentFrame() ?? null;
  while (frame && !isWebUrl(frame.url())) frame = frame.parentFrame();
  return { at: now(), pageUrl: page.url(), url: request.url(), frameUrl: frame?.url() };
}

async function readExchange(page: DriverPage, response: DriverResponse): Promise<Observation> {
  const request = response.request();
  const seen = circumstances(page, request);
  const { 'content-type': type = '', 'content-length': length } = response.headers();
  const isWorthReading =
    BODY_TYPES.test(type) && !(Number(length) > MAX_BODY_LENGTH) && !request.isNavigationRequest();
  const [requestBody, responseBody] = await Promise.all([
    readBody(async () => request.postData()).then(
      (body) => body ?? readBody(async () => request.fetchPostData?.()),
    ),
    isWorthReading ? readBody(() => response.text()) : undefined,
  ]);
  return { kind: 'exchange', ...seen, status: response.status(), requestBody, responseBody };
}

/** A body is gone once its page has left, and a stream never ends. The exchange counts without it. */
async function readBody(read: () => Promise<string | null | undefined>): Promise<string | undefined> {
  const body = await within(BODY_SECONDS, read()).catch(() => undefined);
  return body && body.length <= MAX_BODY_LENGTH ? body : undefined;
}
