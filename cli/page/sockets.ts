import type { Observation } from '../../utils/model/observation';
import { siteOf } from '../../utils/model/site';
import { now } from '../clock';
import { isWebUrl, listen, type DriverPage } from './driver';

/** Reports the URL of each WebSocket. Puppeteer in Firefox needs none of this: there a handshake is a request. */
export async function observeSockets(
  page: DriverPage,
  record: (observation: Observation) => void,
  signal: AbortSignal,
): Promise<void> {
  const onSocket = (url: string): void =>
    record({ kind: 'request', at: now(), pageUrl: page.url(), url, mayBeForeign: embedsOtherSite(page) });
  listen(page, 'websocket', (socket) => onSocket(socket.url()), signal);

  // Puppeteer has no such event, so Chrome is asked directly. Firefox refuses the session.
  const session = await page.createCDPSession?.().catch(() => undefined);
  if (!session) return;
  session.on('Network.webSocketCreated', ({ url }) => onSocket(url));
  signal.addEventListener('abort', () => void session.detach().catch(() => {}));
  await session.send('Network.enable', { maxTotalBufferSize: 0, maxResourceBufferSize: 0 });
}

function embedsOtherSite(page: DriverPage): boolean {
  const site = siteOf(page.url());
  return page.frames().some((frame) => isWebUrl(frame.url()) && siteOf(frame.url()) !== site);
}
