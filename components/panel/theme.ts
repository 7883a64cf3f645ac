import browser from 'webextension-polyfill';

/** Each browser has its own way to report a change. */
interface ThemedPanels {
  themeName: string;
  onThemeChanged?: { addListener(listener: (name: string) => void): void };
  setThemeChangeHandler?: (handler: (name: string) => void) => void;
}

function applyTheme(name: string): void {
  document.documentElement.dataset.theme = name === 'dark' ? 'dark' : 'light';
}

export function followDevtoolsTheme(): void {
  const panels: ThemedPanels = browser.devtools.panels;
  applyTheme(panels.themeName);
  panels.onThemeChanged?.addListener(applyTheme);
  panels.setThemeChangeHandler?.(applyTheme);
}
