// Firefox tells a driver nothing of a service worker's requests, so an add-on in the throwaway profile does.
import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { strToU8, zipSync } from 'fflate';
import type { Browser, Page } from 'puppeteer-core';
import background from './background?in-page';
import type { AddOnMessage, WorkerEvent } from './messages';

const ANSWER_MS = 10_000;
const MANIFEST = {
  manifest_version: 2,
  name: 'Tokenscope relay',
  version: '1',
  // Without `cookies`, a tab does not name its cookie store.
  permissions: ['<all_urls>', 'webRequest', 'tabs', 'cookies'],
  background: { scripts: ['background.js'] },
};

interface BidiBrowser {
  connection: { send(method: string, parameters: object): Promise<unknown> };
}

export interface WorkerTraffic {
  /** False once the tab that it goes through has been closed. */
  isOpen(): boolean;
  /** Gives the function that stops it. */
  listen(listener: (event: WorkerEvent) => void): () => void;
}

const relays = new WeakMap<object, Relay>();
const trafficByPage = new WeakMap<object, WorkerTraffic>();

const setTitle = (page: Page, title: string): Promise<unknown> =>
  page.evaluate(`document.title = '${title}'`);

class Relay {
  /** Its events are named by a title or by a cookie store. */
  private readonly messages = new EventEmitter();
  private readonly key = `tokenscope${randomBytes(8).toString('hex')}`;
  private pages = 0;

  constructor(private readonly tab: Page) {}

  async start(): Promise<void> {
    const { tab, key } = this;
    await setTitle(tab, key);
    await tab.exposeFunction(key, (text: string) => {
      const message = JSON.parse(text) as AddOnMessage;
      if ('title' in message) this.messages.emit(message.title, message.cookieStoreId);
      else this.messages.emit(message.cookieStoreId ?? '', message.event);
    });
    const archive = zipSync({
      'manifest.json': strToU8(JSON.stringify(MANIFEST)),
      'background.js': strToU8(`${background}('${key}')`),
    });
    const extensionData = { type: 'base64', value: Buffer.from(archive).toString('base64') };
    const { connection } = tab.browser() as unknown as BidiBrowser;
    await Promise.all([this.heard(key), connection.send('webExtension.install', { extensionData })]);
  }

  /** The driver and the add-on know a context by different ids. A title, given while the tab is blank, joins them. */
  async trafficOf(blankPage: Page): Promise<WorkerTraffic> {
    const title = `${this.key} ${++this.pages}`;
    const [[cookieStoreId]] = await Promise.all([this.heard(title), setTitle(blankPage, title)]);
    return {
      isOpen: () => !this.tab.isClosed(),
      listen: (listener) => {
        this.messages.on(cookieStoreId, listener);
        return () => this.messages.off(cookieStoreId, listener);
      },
    };
  }

  private heard(title: string): Promise<[string]> {
    return once(this.messages, title, { signal: AbortSignal.timeout(ANSWER_MS) }) as Promise<[string]>;
  }
}

/** Where this fails, the report on a page with a service worker says what could not be seen. */
export async function startRelay(firefox: Browser): Promise<void> {
  const [tab = await firefox.newPage()] = await firefox.pages();
  const relay = new Relay(tab);
  await relay.start().then(
    () => relays.set(firefox, relay),
    () => {},
  );
}

export async function connectRelay(blankPage: Page): Promise<void> {
  const traffic = await relays
    .get(blankPage.browser())
    ?.trafficOf(blankPage)
    .catch(() => undefined);
  if (traffic) trafficByPage.set(blankPage, traffic);
}

export const workerTrafficOf = (page: object): WorkerTraffic | undefined => trafficByPage.get(page);
