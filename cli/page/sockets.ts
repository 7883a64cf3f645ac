// Tells of each WebSocket's URL. Puppeteer in Firefox needs none of this: there a handshake is a request.
import { randomUUID } from 'node:crypto';
import type { HttpRequest, WatchEvent } from '../../utils/model/event';
import { initiatorOf } from '../../utils/model/http';
import { siteOf } from '../../utils/model/site';
import { now } from '../clock';
import { isWebUrl, listen, onAbort, type DriverPage } from './driver';

function embedsOtherSite(page: DriverPage): boolean {
  const site = siteOf(page.url());
  return page.frames().some((frame) => isWebUrl(frame.url()) && siteOf(frame.url()) !== site);
}

export async function observeSockets(
  page: DriverPage,
  emit: (event: WatchEvent) => void,
  signal: AbortSignal,
): Promise<void> {
  function onSocket(url: string): void {
    // Neither driver names a socket's frame.
    const initiator = embedsOtherSite(page) ? null : initiatorOf(page.url());
    const unseen = { madeBy: null, headers: null, cookies: null };
    const request: HttpRequest = {
      id: randomUUID(),
      method: 'GET',
      url,
      kind: 'websocket',
      initiator,
      ...unseen,
      body: '',
    };
    emit({ kind: 'request', at: now(), pageUrl: page.url(), request });
  }
  listen(page, 'websocket', (socket) => onSocket(socket.url()), signal);

  // Puppeteer has no such event, so Chrome is asked directly. Firefox refuses the session.
  const session = await page.createCDPSession?.().catch(() => undefined);
  if (!session) return;
  session.on('Network.webSocketCreated', ({ url }) => onSocket(url));
  onAbort(signal, () => void session.detach().catch(() => {}));
  await session.send('Network.enable', { maxTotalBufferSize: 0, maxResourceBufferSize: 0 });
}
