import type { Browser, LaunchOptions, Page } from 'puppeteer-core';
import type { Surface } from './view';

export type Theme = 'light' | 'dark';

export interface PanelLayout {
  dock: 'bottom' | 'right' | 'undocked';
  width: number;
  height: number;
  theme: Theme;
}

/** The steps that lean on one browser's internals. The tab in question is already in front. */
export interface Internals {
  /** Opens a file of the extension in a tab of its own. */
  openTab(file: string, options: { background: boolean; theme?: Theme }): Promise<Surface>;
  openPopup(theme: Theme): Promise<Surface>;
  openPanel(page: Page, layout: PanelLayout): Promise<Surface>;
  /** The background must be running. */
  runInBackground(expression: string): Promise<unknown>;
  stopBackground(): Promise<void>;
  runInBrowserWindow(statements: string): Promise<unknown>;
}

export interface BrowserSupport {
  launchOptions: LaunchOptions;
  attach(browser: Browser, extensionId: string): Internals;
}
