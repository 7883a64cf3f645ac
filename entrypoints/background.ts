import { defineBackground } from 'wxt/utils/define-background';
import { attributeReads } from '../utils/extension/attribution';
import { SettingsStore } from '../utils/extension/settings-store';
import { Tabs } from '../utils/extension/tabs';
import { watchTraffic } from '../utils/extension/traffic';
import { serveViews } from '../utils/extension/views';

// Every listener is added before any `await`, or its event would not wake a suspended background.
export default defineBackground(() => {
  const store = new SettingsStore();
  const tabs = new Tabs(store);
  tabs.listen();
  watchTraffic(tabs);
  attributeReads(store, tabs);
  serveViews(store, tabs);
});
