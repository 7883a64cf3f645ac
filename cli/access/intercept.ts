// Applies a request policy to the whole browser. A page's own interception would miss popups and service workers.
import type { Browser } from 'puppeteer-core';
import type { RequestPolicy } from './request-policy';

/** A paused request may be gone by the time it is answered. */
const ignore = (): void => {};

export async function interceptInChrome(browser: Browser, policy: RequestPolicy): Promise<void> {
  const session = await browser.target().createCDPSession();
  session.on('Fetch.requestPaused', ({ requestId, request, resourceType }) => {
    const headers = policy
      .headersFor({
        url: request.url,
        isNavigation: resourceType === 'Document',
        headers: Object.entries(request.headers),
      })
      ?.map(([name, value]) => ({ name, value }));
    session.send('Fetch.continueRequest', { requestId, headers }).catch(ignore);
  });
  session.on('Fetch.authRequired', ({ requestId, authChallenge: { origin, source } }) => {
    const credentials = policy.credentialsFor({ id: requestId, url: origin, isProxy: source === 'Proxy' });
    const authChallengeResponse = credentials
      ? ({ response: 'ProvideCredentials', ...credentials } as const)
      : ({ response: policy.mayPrompt ? 'Default' : 'CancelAuth' } as const);
    session.send('Fetch.continueWithAuth', { requestId, authChallengeResponse }).catch(ignore);
  });
  await session.send('Fetch.enable', { handleAuthRequests: true });
}

/** Puppeteer's WebDriver BiDi connection, which it does not declare. */
interface BidiConnection {
  send(method: string, parameters: object): Promise<{ result: { intercept: string } }>;
  emit(type: string, event: BidiEvent): boolean;
}

interface BidiEvent {
  isBlocked?: boolean;
  intercepts?: string[];
  navigation: string | null;
  request: { request: string; url: string; headers: { name: string; value: { value: string } }[] };
  response?: { status: number };
}

/** Firefox needs this even with nothing to add, or a challenge would wait for ever at a prompt that nobody sees. */
export async function interceptInFirefox(browser: Browser, policy: RequestPolicy): Promise<void> {
  const { connection } = browser as unknown as { connection: BidiConnection };
  const send = (method: string, parameters: object): void =>
    void connection.send(method, parameters).catch(ignore);

  // After a redirect, Firefox's challenge still names the first hop, whose credentials the new one must not get.
  const latestHops = new Map<string, { url: string; status?: number }>();

  function noteHop(type: string, { request: { request, url }, response }: BidiEvent): void {
    if (type === 'network.responseCompleted' || type === 'network.fetchError') latestHops.delete(request);
    else if (type !== 'network.authRequired') latestHops.set(request, { url, status: response?.status });
  }
  function onBeforeRequestSent({ request, navigation }: BidiEvent): void {
    const headers = policy
      .headersFor({
        url: request.url,
        isNavigation: navigation !== null,
        headers: request.headers.map(({ name, value }) => [name, value.value]),
      })
      ?.map(([name, value]) => ({ name, value: { type: 'string', value } }));
    send('network.continueRequest', { request: request.request, headers });
  }
  function onAuthRequired({ request: { request }, response }: BidiEvent): void {
    const { url = '', status = response?.status } = latestHops.get(request) ?? {};
    const credentials = policy.credentialsFor({ id: request, url, isProxy: status === 407 });
    const answer = credentials
      ? { action: 'provideCredentials', credentials: { type: 'password', ...credentials } }
      : { action: policy.mayPrompt ? 'default' : 'cancel' };
    send('network.continueWithAuth', { request, ...answer });
  }

  const phases = [
    'authRequired',
    ...(policy.addsHeaders || policy.hasCredentials ? ['beforeRequestSent'] : []),
  ];
  const { intercept } = (await connection.send('network.addIntercept', { phases })).result;
  // Puppeteer hears an event before any listener does, and would cancel each challenge. So ours are answered on
  // their way to it. One that a page's own interception has paused too is left to that.
  const emit = connection.emit.bind(connection);
  connection.emit = (type, event) => {
    if (!String(type).startsWith('network.')) return emit(type, event);
    noteHop(type, event);
    // Puppeteer keeps a request's first answer, and would take the proxy's challenge for the page.
    if (type === 'network.responseStarted' && event.response?.status === 407) return true;
    if (!event.isBlocked || event.intercepts?.join() !== intercept) return emit(type, event);
    (type === 'network.authRequired' ? onAuthRequired : onBeforeRequestSent)(event);
    return emit(type, { ...event, isBlocked: false });
  };
}
