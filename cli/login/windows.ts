// Follows a tab and its popups during a sign-in or sign-out, and says what each frame shows and whose it is.
import type { Frame, HTTPRequest, Page } from 'puppeteer-core';
import { originOf } from '../../utils/model/site';
import type { CredentialScope } from '../access/scope';
import { isWebUrl } from '../page/driver';
import { viewFrame } from './frame-actions';
import type { PlacedView } from './next-step';

export interface LiveView extends PlacedView {
  frame: Frame;
}

export class Windows {
  private readonly popups: Page[] = [];
  /** The tab's addresses since it was last on a given site. */
  private route: string[] = [];
  /** The page whose sign-in control was pressed, and its frames at that time. */
  private pressedOn?: { url: string; frameOrigins: string[] };

  constructor(
    private readonly page: Page,
    private readonly scope: CredentialScope,
  ) {
    page.on('request', (request) => this.onRequest(request));
    page.on('popup', (popup) => void (popup && this.pressedOn && this.popups.push(popup)));
  }

  /** Call it before a sign-in control is pressed: what that opens is the site's provider. */
  expectProvider(): void {
    if (!this.scope.isGivenSite(this.page.url())) return;
    this.pressedOn = {
      url: this.page.url(),
      frameOrigins: this.page.frames().map((frame) => originOf(frame.url())),
    };
  }

  forgetProvider(): void {
    this.pressedOn = undefined;
    this.popups.length = 0;
  }

  /** Popups come first, and a page before its frames. Empty while the tab is between two documents. */
  async look(appUrl: string, username?: string): Promise<LiveView[]> {
    const pages = [...this.popups.filter((popup) => !popup.isClosed()), this.page];
    const frames = pages.flatMap((page) => page.frames()).filter((frame) => isWebUrl(frame.url()));
    const views = await Promise.all(
      frames.map(async (frame) => {
        // A frame that is no part of the sign-in is not told who the user is.
        const view = await viewFrame(frame, this.isTrusted(frame, frame.url()) ? username : undefined);
        if (!view) return [];
        const isApp = originOf(view.url) === originOf(appUrl) && frame.page() === this.page;
        return { ...view, frame, isApp, isTrusted: this.isTrusted(frame, view.url) };
      }),
    );
    return views.flat().some(({ frame }) => frame === this.page.mainFrame()) ? views.flat() : [];
  }

  private isTrusted(frame: Frame, url: string): boolean {
    const parent = frame.parentFrame();
    if (!parent) {
      const isPopup = frame.page() !== this.page;
      return this.scope.allowsPassword(url, this.route, isPopup || this.pressedOn !== undefined);
    }
    if (!this.isTrusted(parent, parent.url())) return false;
    if (originOf(url) === originOf(parent.url())) return true;
    // Advertisements and widgets name the page in their address too, so a frame needs better evidence.
    const { url: pressedUrl, frameOrigins = [] } = this.pressedOn ?? {};
    const wasOpenedByPress = pressedUrl === parent.url() && !frameOrigins.includes(originOf(url));
    return this.scope.allowsPassword(url, [], wasOpenedByPress);
  }

  private onRequest(request: HTTPRequest): void {
    const url = request.url();
    if (!request.isNavigationRequest() || !isWebUrl(url)) return;
    this.scope.noteNavigation(url);
    if (request.frame() !== this.page.mainFrame()) return;
    this.route = this.scope.isGivenSite(url) ? [] : [...this.route, url];
  }
}
