import type { Browser } from 'puppeteer-core';
import { until } from '../../demo/until';
import { asDocument, capture, inProcessOf, pressKey, runInWindow } from './firefox-window';
import type { BrowserSupport, Internals, Theme } from './internals';
import type { Surface } from './view';

export const firefox: BrowserSupport = { launchOptions: { args: ['--remote-allow-system-access'] }, attach };

const DEVTOOLS = `
  const { require } = ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs');
  const { gDevTools } = require('devtools/client/framework/devtools');`;

const applyTheme = (theme: Theme): string => `
  Services.prefs.setStringPref('devtools.theme', '${theme}');
  Services.prefs.setIntPref('ui.systemUsesDarkTheme', ${Number(theme === 'dark')});`;

/** Scripts for the window that reach one of the extension's documents. */
interface Handles {
  /** Its `<browser>` element. */
  element: string;
  /** The element to take a screenshot of, when that is another. */
  frame?: string;
  close: string;
}

function attach(browser: Browser, extensionId: string): Internals {
  const run = (statements: string): Promise<unknown> =>
    runInWindow(
      browser,
      `const { extension } = WebExtensionPolicy.getByID('${extensionId}');
      const views = () => [...extension.views];
      const opened = (window.tokenscopeOpened ??= {});
      ${statements}`,
    );

  async function surfaceOf({ element, frame = element, close }: Handles): Promise<Surface> {
    const loaded = `return content.location.protocol === 'moz-extension:' && content.document.readyState === 'complete'`;
    // A question gets lost when the element changes its process, so it is soon asked again.
    await until("the extension's document", () => run(inProcessOf(element, loaded, 2000)));
    return {
      run: (expression) => run(inProcessOf(element, asDocument(expression))),
      press: async (key) => void (await run(`${element}.focus(); ${inProcessOf(element, pressKey(key))}`)),
      screenshot: async () => Buffer.from(String(await run(capture(frame))), 'base64'),
      close: async () => void (await run(close)),
    };
  }

  let count = 0;
  const newSlot = (): string => `opened[${count++}]`;

  return {
    runInBrowserWindow: run,
    async openTab(file, { background, theme }) {
      const tab = newSlot();
      await run(`${theme ? applyTheme(theme) : ''}
        ${tab} = gBrowser.addTrustedTab(extension.baseURI.resolve('${file}'), { inBackground: ${background} });`);
      return surfaceOf({ element: `${tab}.linkedBrowser`, close: `gBrowser.removeTab(${tab})` });
    },
    async openPopup(theme) {
      await run(`${applyTheme(theme)}
        const { ExtensionParent } = ChromeUtils.importESModule('resource://gre/modules/ExtensionParent.sys.mjs');
        await ExtensionParent.apiManager.global.browserActionFor(extension).triggerAction(window);`);
      const element = `views().find((view) => view.viewType === 'popup')?.xulBrowser`;
      await until('the popup', () => run(`return ${element}.closest('panel').state === 'open'`));
      const close = `${element}?.closest('panel').hidePopup();
        while (${element}) await new Promise((resolve) => setTimeout(resolve, 20));`;
      return surfaceOf({ element, close });
    },
    async openPanel(_page, { dock, width, height, theme }) {
      const toolbox = newSlot();
      await run(`${applyTheme(theme)} ${DEVTOOLS}
        Services.prefs.setIntPref('devtools.toolbox.footer.height', ${height});
        Services.prefs.setIntPref('devtools.toolbox.sidebar.width', ${width});
        const hostType = '${dock === 'undocked' ? 'window' : dock}';
        ${toolbox} = await gDevTools.showToolboxForTab(gBrowser.selectedTab, { toolId: 'memory', hostType });
        if (hostType === 'window') ${toolbox}.topWindow.resizeTo(${width}, ${height});`);
      const tool = await until('the Tokens tab in DevTools', () =>
        run(`const { id } = ${toolbox}.getAdditionalTools().find((tool) => tool.extensionId === extension.id);
          await ${toolbox}.selectTool(id);
          return id;`),
      );
      return surfaceOf({
        element: `${toolbox}.doc.getElementById('toolbox-panel-iframe-${tool}').contentDocument.querySelector('browser')`,
        frame: `${toolbox}.win`,
        close: `await ${toolbox}.destroy()`,
      });
    },
    runInBackground: (expression) =>
      run(
        inProcessOf(
          `views().find((view) => view.viewType === 'background').xulBrowser`,
          asDocument(expression),
        ),
      ),
    async stopBackground() {
      await run(
        'await extension.terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true })',
      );
    },
  };
}
