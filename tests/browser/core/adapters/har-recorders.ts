// Has real browsers record a visit as their users do.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import { until } from '../../../../demo/until';
import { runInWindow } from '../../../../scripts/driver/firefox-window';

type Visit = () => Promise<void>;

/** Runs the code behind the Network panel's "Export HAR", with and without sensitive data. */
export async function recordInChrome(page: Page, visit: Visit, folder: string) {
  const devtools = await page.openDevTools();
  await until('DevTools to follow the page', () =>
    devtools.evaluate(`(async () => {
      const UI = await import('./ui/legacy/legacy.js');
      await UI.InspectorView.InspectorView.instance().showPanel('network');
      const Common = await import('./core/common/common.js');
      Common.Settings.Settings.instance().moduleSetting('network-log.preserve-log').set(true);
      const SDK = await import('./core/sdk/sdk.js');
      return SDK.TargetManager.TargetManager.instance().primaryPageTarget() !== null;
    })()`),
  );
  await visit();
  async function save(name: string, sanitize: boolean): Promise<string> {
    const text = await devtools.evaluate(`(async () => {
      const [Common, HAR, Logs] = await Promise.all(
        ['core/common/common', 'models/har/har', 'models/logs/logs'].map((path) => import('./' + path + '.js')));
      const stream = new Common.StringOutputStream.StringOutputStream();
      // The export waits for the body of a request that has not finished.
      const requests = Logs.NetworkLog.NetworkLog.instance().requests().filter(({ finished }) => finished);
      await HAR.Writer.Writer.write(stream, requests, { sanitize: ${sanitize} }, new Common.Progress.Progress());
      return stream.data();
    })()`);
    await writeFile(join(folder, name), String(text));
    return join(folder, name);
  }
  const paths = { whole: await save('chrome.har', false), sanitised: await save('sanitised.har', true) };
  await devtools.close();
  return paths;
}

/** Runs the code behind the Network panel's "Save All As HAR". */
export async function recordInFirefox(page: Page, visit: Visit, folder: string) {
  await page.bringToFront();
  await runInWindow(
    page.browser(),
    `
    const { require } = ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs');
    const { gDevTools } = require('devtools/client/framework/devtools');
    Services.prefs.setBoolPref('devtools.netmonitor.persistlog', true);
    window.recorder = await gDevTools.showToolboxForTab(gBrowser.selectedTab, { toolId: 'netmonitor' });`,
  );
  await visit();
  const text = await runInWindow(
    page.browser(),
    `
    const har = await (await window.recorder.getNetMonitorAPI()).getHar();
    await window.recorder.destroy();
    return JSON.stringify(har);`,
  );
  await writeFile(join(folder, 'firefox.har'), String(text));
  return join(folder, 'firefox.har');
}
