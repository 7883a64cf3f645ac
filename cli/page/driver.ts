/** A Playwright or Puppeteer page, of any version. */
export interface AuditablePage {
  url(): string;
  frames(): unknown[];
}

// What follows is the part of both drivers' interfaces that we use. Optional members belong to one of them.

export interface DriverFrame {
  url(): string;
  parentFrame(): DriverFrame | null;
  evaluate(expression: string): Promise<unknown>;
}

export interface DriverRequest {
  url(): string;
  method(): string;
  headers(): Record<string, string>;
  frame(): DriverFrame | null;
  isNavigationRequest(): boolean;
  postData(): string | null | undefined;
  fetchPostData?(): Promise<string | undefined>;
}

export interface DriverResponse {
  url(): string;
  status(): number;
  headers(): Record<string, string>;
  request(): DriverRequest;
  text(): Promise<string>;
}

export interface DriverCookie {
  name: string;
  value: string;
  domain: string;
  sameSite?: string;
  partitionKey?: string | { sourceOrigin?: string; topLevelSite?: string };
}

export interface CdpSession {
  send(method: 'Network.getAllCookies'): Promise<{ cookies: DriverCookie[] }>;
  send(method: 'Network.enable', bufferSizes: Record<string, number>): Promise<unknown>;
  on(event: 'Network.webSocketCreated', listener: (socket: { url: string }) => void): unknown;
  detach(): Promise<void>;
}

interface PageEvents {
  request: DriverRequest;
  requestfinished: DriverRequest;
  requestfailed: DriverRequest;
  response: DriverResponse;
  websocket: { url(): string };
  framenavigated: DriverFrame;
  domcontentloaded: unknown;
  close: unknown;
}

export interface DriverPage {
  url(): string;
  isClosed(): boolean;
  mainFrame(): DriverFrame;
  frames(): DriverFrame[];
  on(event: string, listener: (subject: never) => void): unknown;
  off(event: string, listener: (subject: never) => void): unknown;

  context?(): { cookies(): Promise<DriverCookie[]>; newCDPSession(page: unknown): Promise<CdpSession> };
  addInitScript?(source: string): Promise<{ dispose?(): Promise<void> } | undefined>;

  browserContext?(): { cookies?(): Promise<DriverCookie[]> };
  target?(): { createCDPSession(): Promise<CdpSession> };
  createCDPSession?(): Promise<CdpSession>;
  evaluateOnNewDocument?(source: string): Promise<{ identifier: string } | undefined>;
  removeScriptToEvaluateOnNewDocument?(identifier: string): Promise<void>;
}

export function asDriverPage(page: AuditablePage): DriverPage {
  const candidate = page as Partial<DriverPage> | null | undefined;
  if (typeof candidate?.mainFrame !== 'function')
    throw new TypeError('Expected a Playwright or Puppeteer page.');
  return candidate as DriverPage;
}

export function listen<Event extends keyof PageEvents>(
  page: DriverPage,
  event: Event,
  listener: (subject: PageEvents[Event]) => void,
  signal: AbortSignal,
): void {
  page.on(event, listener);
  signal.addEventListener('abort', () => page.off(event, listener));
}

/** Null for a worker's request, for which Playwright throws. */
export function frameOf(request: DriverRequest): DriverFrame | null {
  try {
    return request.frame();
  } catch {
    return null;
  }
}

export function isTopNavigation(page: DriverPage, request: DriverRequest): boolean {
  return request.isNavigationRequest() && frameOf(request) === page.mainFrame();
}

export function isWebUrl(url: string): boolean {
  return /^https?:/.test(url);
}
