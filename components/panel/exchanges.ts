import browser from 'webextension-polyfill';
import type { Send } from '../live/connection';

/** Far above any token response, and far below a download. */
const MAX_BODY_LENGTH = 256 * 1024;

/** The part of a HAR entry that is read here. */
interface FinishedRequest {
  startedDateTime: string;
  /** Milliseconds until the answer was complete. */
  time: number;
  request: {
    method: string;
    url: string;
    headers: { name: string; value: string }[];
    postData?: { text?: string };
  };
  response: { status: number; content: { size: number; mimeType?: string } };
  /** Chrome gives an object and Firefox a pair. */
  getContent(): Promise<ChromeBody | [content: string, mimeType: string]>;
}

interface ChromeBody {
  content?: string | null;
  encoding?: string;
}

/** The polyfill leaves the entries of Chrome's log with their callback. */
interface LoggedRequest extends Omit<FinishedRequest, 'getContent'> {
  getContent(callback: (content: string | null, encoding: string) => void): void;
}

function ifSmall(body: string | null | undefined): string | undefined {
  return body && body.length <= MAX_BODY_LENGTH ? body : undefined;
}

/**
 * Chrome voids its handles to requests whenever the page's URL changes, and an app changes it right after the
 * token response, to drop the authorization code. The log hands out new ones.
 */
async function readFromLog({ startedDateTime, request }: FinishedRequest): Promise<ChromeBody> {
  const { entries } = (await browser.devtools.network.getHAR()) as { entries: LoggedRequest[] };
  const logged = entries.find(
    (entry) =>
      entry.startedDateTime === startedDateTime &&
      entry.request.url === request.url &&
      entry.request.postData?.text === request.postData?.text,
  );
  if (!logged) return {};
  return new Promise((resolve) => logged.getContent((content, encoding) => resolve({ content, encoding })));
}

async function readResponse(entry: FinishedRequest): Promise<string | undefined> {
  const { size, mimeType = '' } = entry.response.content;
  if (size > MAX_BODY_LENGTH || !/json|urlencoded|^text\//i.test(mimeType)) return undefined;
  const body = await entry.getContent();
  if (Array.isArray(body)) return ifSmall(body[0]);
  const { content, encoding } = body.content || size === 0 ? body : await readFromLog(entry);
  return ifSmall(encoding === 'base64' ? atob(content ?? '') : content);
}

/** Only DevTools can read a response's body, so the panel passes each POST on to the background. */
export function forwardExchanges(send: Send): () => void {
  async function forward(finished: unknown): Promise<void> {
    const entry = finished as FinishedRequest;
    const { method, url, headers, postData } = entry.request;
    if (method !== 'POST') return;
    send({
      type: 'exchange',
      url,
      frameUrl: headers.find(({ name }) => name.toLowerCase() === 'origin')?.value,
      status: entry.response.status,
      answeredAt: (Date.parse(entry.startedDateTime) + entry.time) / 1000,
      requestBody: ifSmall(postData?.text),
      // A navigation discards the body, and the rest of the exchange still counts.
      responseBody: await readResponse(entry).catch(() => undefined),
    });
  }
  const listener = (finished: unknown): void => void forward(finished);
  const { onRequestFinished } = browser.devtools.network;
  onRequestFinished.addListener(listener);
  return () => onRequestFinished.removeListener(listener);
}
