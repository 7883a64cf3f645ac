import type { Browser, CDPSession, Frame, Page, Protocol } from 'puppeteer-core';
import { until } from '../../demo/until';
import type { BrowserSupport, Internals, PanelLayout, Theme } from './internals';
import type { Surface } from './view';

export const chrome: BrowserSupport = { launchOptions: { enableExtensions: true }, attach };

function attach(browser: Browser, extensionId: string): Internals {
  const base = `chrome-extension://${extensionId}/`;
  const isWorker = ({ type, url }: Protocol.Target.TargetInfo): boolean =>
    type === 'service_worker' && url.startsWith(base);
  let browserSession: Promise<CDPSession> | undefined;

  async function runInBackground(expression: string): Promise<unknown> {
    // A session of our own, since the worker is never suspended while a debugger stays attached.
    const session = await until('the background', async () => {
      // Puppeteer's own list keeps the dead worker of an extension that was reloaded.
      const own = await (browserSession ??= browser.target().createCDPSession());
      const worker = (await own.send('Target.getTargets')).targetInfos.find(isWorker);
      return worker && own.connection()?.createSession(worker);
    });
    try {
      const options = { expression, awaitPromise: true, returnByValue: true };
      const { result, exceptionDetails } = await session.send('Runtime.evaluate', options);
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return result.value;
    } finally {
      await session.detach();
    }
  }

  return {
    runInBackground,
    async openTab(file, { background, theme }) {
      const page = await browser.newPage({ background });
      if (theme) await emulateTheme(page, theme);
      await page.goto(base + file);
      return surfaceOf(page);
    },
    async openPopup(theme) {
      await runInBackground('chrome.action.openPopup()');
      const popup = await (
        await browser.waitForTarget((target) => target.url() === `${base}popup.html`)
      ).asPage();
      await emulateTheme(popup, theme);
      return surfaceOf(popup);
    },
    openPanel: (page, layout) => openPanel(page, layout, extensionId),
    async stopBackground() {
      const [page] = await browser.pages();
      const session = await (page ?? (await browser.newPage())).createCDPSession();
      await session.send('ServiceWorker.enable');
      await session.send('ServiceWorker.stopAllWorkers');
      await session.detach();
    },
    runInBrowserWindow: () => Promise.reject(new Error("Only Firefox's own window can run scripts.")),
  };
}

/** A screenshot of docked DevTools would be mostly a hole for the page, so it is undocked at the dock's size. */
async function openPanel(
  page: Page,
  { width, height, theme }: PanelLayout,
  extensionId: string,
): Promise<Surface> {
  const devtools = await openDevTools(page, theme);
  await devtools.setViewport({ width, height });
  await emulateTheme(devtools, theme);
  await until('the Tokens tab in DevTools', () =>
    devtools.evaluate(`(async () => {
      const UI = await import('./ui/legacy/legacy.js');
      UI.DockController.DockController.instance().setDockSide('undocked');
      const inspector = UI.InspectorView.InspectorView.instance();
      const tab = inspector.tabbedPane.tabIds().find((id) => id.includes('${extensionId}'));
      if (tab) await inspector.showPanel(tab);
      return tab;
    })()`),
  );
  return surfaceOf(devtools, await devtools.waitForFrame((frame) => frame.url().endsWith('/panel.html')));
}

/** An extension learns the theme when DevTools starts, so a change of theme takes a second start. */
async function openDevTools(page: Page, theme: Theme): Promise<Page> {
  const devtools = await page.openDevTools();
  const name = theme === 'dark' ? 'dark' : 'default';
  const extension = await devtools.waitForFrame((frame) => frame.url().endsWith('/devtools.html'));
  if ((await until('the theme', () => extension.evaluate('chrome.devtools.panels.themeName'))) === name)
    return devtools;
  await devtools.evaluate(`new Promise((saved) => {
    InspectorFrontendHost.setPreference('ui-theme', '"${name}"');
    InspectorFrontendHost.getPreferences(saved);
  })`);
  await devtools.close();
  const restarted = await page.openDevTools();
  await restarted.waitForFrame((frame) => frame.url().endsWith('/devtools.html'));
  return restarted;
}

function emulateTheme(page: Page, theme: Theme): Promise<void> {
  return page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: theme }]);
}

function surfaceOf(page: Page, frame: Frame = page.mainFrame()): Surface {
  return {
    run: (expression) => frame.evaluate(expression),
    press: (key) => page.keyboard.press(key),
    screenshot: () => page.screenshot(),
    close: async () => (page.isClosed() ? undefined : page.close()),
  };
}
