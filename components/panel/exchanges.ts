import browser from 'webextension-polyfill';
import type { Send } from '../live/connection';

/** Far above any token response, and far below a download. */
const MAX_BODY_LENGTH = 256 * 1024;

/** The part of a HAR entry that is read here. */
interface FinishedRequest {
  request: {
    method: string;
    url: string;
    headers: { name: string; value: string }[];
    postData?: { text?: string };
  };
  response: { status: number; content: { size?: number; mimeType?: string } };
  /** Chrome gives an object and Firefox a pair. */
  getContent(): Promise<{ content: string | null; encoding?: string } | [content: string, mimeType: string]>;
}

function ifSmall(body: string | null | undefined): string | undefined {
  return body && body.length <= MAX_BODY_LENGTH ? body : undefined;
}

async function readResponse(entry: FinishedRequest): Promise<string | undefined> {
  const { size = 0, mimeType = '' } = entry.response.content;
  if (size > MAX_BODY_LENGTH || !/json|urlencoded|^text\//i.test(mimeType)) return undefined;
  const body = await entry.getContent();
  if (Array.isArray(body)) return ifSmall(body[0]);
  return ifSmall(body.encoding === 'base64' ? atob(body.content ?? '') : body.content);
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
