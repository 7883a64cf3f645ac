import browser from 'webextension-polyfill';
import type { Badge } from '../badge';

/** One tab's toolbar button. The browser keeps it while the background sleeps. */
export class ToolbarButton {
  private shown = '';
  private mayShowText = true;

  constructor(private readonly tabId: number) {}

  show(badge: Badge): void {
    if (JSON.stringify(badge) === this.shown) return;
    this.shown = JSON.stringify(badge);
    this.mayShowText = badge.text !== '';
    const { tabId } = this;
    // The calls fail when the tab has closed. The text comes last, so it never shows in another grade's colour.
    void Promise.allSettled([
      // Each call redraws the toolbar, and an empty badge needs no colour.
      badge.text && browser.action.setBadgeBackgroundColor({ tabId, color: badge.color }),
      badge.text && browser.action.setBadgeTextColor({ tabId, color: '#ffffff' }),
      browser.action.setTitle({ tabId, title: badge.title }),
      browser.action.setBadgeText({ tabId, text: badge.text }),
    ]);
  }

  /** A redraw slows a loading page, so there is one only if the last page's grade has to go. */
  onDocument(badge: Badge): void {
    this.mayHaveBeenCleared();
    if (this.mayShowText) this.show(badge);
  }

  /** The browser clears the button at some point of a navigation. */
  mayHaveBeenCleared(): void {
    this.shown = '';
  }
}
