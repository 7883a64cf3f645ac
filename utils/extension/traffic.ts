import browser, { type WebRequest } from 'webextension-polyfill';
import { isTokenHeader } from '../watch/protocol';
import { bodyText } from './request-body';
import { SOCKETS, WEB_PAGES } from './scripts';
import { isActive } from './tab/page';
import type { Tabs } from './tabs';

const MAX_PENDING_POSTS = 200;

interface Request {
  requestId: string;
  tabId: number;
  url: string;
  type: string;
  method: string;
  timeStamp: number;
  /** Chrome's name for the origin that made it. */
  initiator?: string;
  /** Firefox's. */
  originUrl?: string;
}

/** A service worker's requests belong to no tab. */
const isOfShownPage = (request: Request): boolean =>
  request.tabId >= 0 && (request.type === 'main_frame' || isActive(request));

function frameUrlOf({ type, initiator, originUrl }: Request): string | undefined {
  return type === 'main_frame' ? undefined : (initiator ?? originUrl);
}

function valuesOf(headers: WebRequest.HttpHeaders | undefined, wanted: string): string[] {
  return (headers ?? []).flatMap(({ name, value }) =>
    name.toLowerCase() === wanted && value ? [value] : [],
  );
}

/** Only listens: no listener here can hold up, change or repeat a request. */
export function watchTraffic(tabs: Tabs): void {
  const { onBeforeRequest, onSendHeaders, onBeforeRedirect, onResponseStarted, onErrorOccurred } =
    browser.webRequest;
  const beacons: WebRequest.ResourceType[] = import.meta.env.FIREFOX ? ['ping', 'beacon'] : ['ping'];
  const calls: WebRequest.RequestFilter = {
    urls: WEB_PAGES,
    types: ['main_frame', 'sub_frame', 'xmlhttprequest', ...beacons],
  };
  // An asset can carry a token only in its query, so the others never wake the background.
  const assetsAndSockets: WebRequest.RequestFilter = {
    urls: ['*://*/*?*=*', ...SOCKETS],
    types: ['image', 'script', 'media', 'websocket'],
  };
  const pendingPosts = new Map<string, string | undefined>();

  function onRequest(request: Request & { requestHeaders?: WebRequest.HttpHeaders }): void {
    if (!isOfShownPage(request)) return;
    const [authorization] = valuesOf(request.requestHeaders, 'authorization');
    const tokenHeaders = (request.requestHeaders ?? []).flatMap(
      ({ name, value }) => (isTokenHeader(name) && value) || [],
    );
    const { tabId, url, method, timeStamp } = request;
    tabs
      .get(tabId)
      .onTraffic(
        { kind: 'request', url, frameUrl: frameUrlOf(request), method, authorization, tokenHeaders },
        timeStamp,
      );
  }

  function onAnswer(request: Request & { statusCode: number }): void {
    const requestBody = pendingPosts.get(request.requestId);
    if (!pendingPosts.delete(request.requestId)) return;
    const { tabId, url, statusCode: status, timeStamp } = request;
    tabs
      .get(tabId)
      .onTraffic({ kind: 'exchange', url, frameUrl: frameUrlOf(request), status, requestBody }, timeStamp);
  }

  onSendHeaders.addListener(onRequest, calls, ['requestHeaders']);
  // A listener can be added to an event only once.
  onSendHeaders.addListener((request) => onRequest(request), assetsAndSockets);
  onBeforeRequest.addListener(
    (request) => {
      if (request.method !== 'POST' || !isOfShownPage(request)) return;
      const [oldest = ''] = pendingPosts.keys();
      if (pendingPosts.size >= MAX_PENDING_POSTS) pendingPosts.delete(oldest);
      pendingPosts.set(request.requestId, bodyText(request.requestBody));
    },
    calls,
    ['requestBody'],
  );
  onErrorOccurred.addListener(({ requestId }) => void pendingPosts.delete(requestId), calls);
  onBeforeRedirect.addListener(onAnswer, calls);
  onResponseStarted.addListener(
    (response) => {
      onAnswer(response);
      if (!isOfShownPage(response)) return;
      const tab = tabs.get(response.tabId);
      if (response.type !== 'main_frame') return tab.check();
      tab.onDocumentResponse(response.url, valuesOf(response.responseHeaders, 'content-security-policy'));
    },
    calls,
    ['responseHeaders'],
  );
}
