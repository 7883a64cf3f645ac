import browser, { type Runtime, type Scripting } from 'webextension-polyfill';
import { parseReadReport } from './read-report';
import { Serial } from './serial';
import { attributedOrigins } from './settings';
import type { SettingsStore } from './settings-store';
import { now } from './clock';
import type { Tabs } from './tabs';
import { hostPatternOf, webOriginOf } from './web-url';

/** Firefox's patterns cannot name a port, so there the scripts also run on the host's other ports, unheard. */
function patternOf(origin: string): string {
  if (import.meta.env.FIREFOX) return hostPatternOf(origin);
  const { protocol, hostname, port } = new URL(origin);
  return `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`;
}

async function register(origins: string[]): Promise<void> {
  const matches = [...new Set(origins.map(patternOf))].sort();
  const [registered] = await browser.scripting.getRegisteredContentScripts();
  if (String(registered?.matches?.toSorted() ?? []) === String(matches)) return;
  if (registered) await browser.scripting.unregisterContentScripts();
  if (matches.length === 0) return;
  const script = (id: string, world: Scripting.ExecutionWorld): Scripting.RegisteredContentScript => ({
    id,
    world,
    matches,
    js: [`${id}.js`],
    runAt: 'document_start',
    allFrames: true,
  });
  await browser.scripting.registerContentScripts([
    script('read-relay', 'ISOLATED'),
    script('read-watcher', 'MAIN'),
  ]);
}

/** Names the scripts that read a token, on the sites where the user has turned that on. */
export function attributeReads(store: SettingsStore, tabs: Tabs): void {
  const registrations = new Serial();
  const follow = (): void => void registrations.run(() => register(attributedOrigins(store.settings)));
  void store.loaded.then(follow);
  store.onChange(follow);

  browser.runtime.onMessage.addListener(
    (message: unknown, { tab, url = '' }: Runtime.MessageSender): undefined => {
      const read = parseReadReport(message);
      const origin = webOriginOf(url);
      void store.loaded.then(() => {
        if (!read || !origin || tab?.id === undefined || !attributedOrigins(store.settings).includes(origin))
          return;
        tabs.get(tab.id).observe({ ...read, kind: 'read', origin, at: now() });
      });
    },
  );
}
