import browser from 'webextension-polyfill';
import { defineBackground } from 'wxt/utils/define-background';
import { attributeReads } from '../utils/extension/attribution';
import { SettingsStore } from '../utils/extension/settings-store';
import { Tabs } from '../utils/extension/tabs';
import { TrafficRouter } from '../utils/extension/traffic-router';
import { serveViews } from '../utils/extension/views';
import { wakeBacklog } from '../utils/extension/wake-backlog';
import { watchRequests } from '../utils/extension/web-request';
import { openWelcomePage } from '../utils/extension/welcome';

// Every listener is added before any `await`, or its event would not wake a suspended background.
export default defineBackground(() => {
  const store = new SettingsStore();
  const tabs = new Tabs(store);
  tabs.listen();
  const router = new TrafficRouter((tabId) => tabs.get(tabId));
  router.listen();
  watchRequests((event, source) => router.route(event, source));
  attributeReads(store, tabs);
  serveViews(store, tabs);
  browser.runtime.onInstalled.addListener(openWelcomePage);
  // Any call will do: the browser answers it after it has taken the listeners.
  if (import.meta.env.FIREFOX) wakeBacklog.hold(browser.runtime.getPlatformInfo());
});
