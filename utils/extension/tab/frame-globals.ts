// Keeps the reading of one document's globals fresh. The walk runs in the page's world, so no collector can do it.
import browser, { type Runtime } from 'webextension-polyfill';
import { CpuBudget, withTimeout } from '../../collect/pace';
import { GLOBALS_TIMEOUT_MS } from '../../collect/limits';
import { parseGlobals, unreadableGlobals, type PageContents } from '../../collect/page/parse-globals';
import { GLOBALS_SCRIPT } from '../scripts';
import { Serial } from '../serial';
import { Timer } from '../timer';

/** Nothing reports a write to a global. An app that has just started or got a token tends to make one soon. */
const FOLLOW_UPS_MS = [1000, 2000, 4000, 8000];

async function walkIn({
  tab,
  frameId = 0,
  documentId,
}: Runtime.MessageSender & { documentId?: string }): Promise<unknown> {
  // By its id where there is one, so that the walk never runs in the frame's next document.
  const frame = documentId ? { documentIds: [documentId] } : { frameIds: [frameId] };
  const [walked] = await browser.scripting.executeScript({
    target: { tabId: tab?.id ?? browser.tabs.TAB_ID_NONE, ...frame },
    files: [GLOBALS_SCRIPT],
    world: 'MAIN',
    injectImmediately: true,
  });
  return walked?.result;
}

export class FrameGlobals {
  /** Null until the first walk has ended. */
  contents: PageContents | null = null;
  private walked: unknown;
  private awaitedWalks = 0;
  private followUps: number[] = [];
  private isStopped = false;
  private readonly walks = new Serial();
  private readonly budget = new CpuBudget(0.02, 20_000);
  private readonly nextWalk = new Timer(() => void this.walks.run(() => this.walk()));

  constructor(
    private readonly sender: Runtime.MessageSender,
    private readonly onChange: () => void,
  ) {}

  /** Whether a report has to wait for it. */
  get isPending(): boolean {
    return this.awaitedWalks > 0;
  }

  /** An urgent walk is made whatever it costs. Any other waits until the CPU budget allows it. */
  refresh(isUrgent: boolean): void {
    if (isUrgent || !this.contents) this.followUps = [...FOLLOW_UPS_MS];
    else if (!this.budget.available) return this.nextWalk.ensure(this.budget.waitMs);
    // One walk is under way, and the one after it has not begun.
    if (this.awaitedWalks > 1) return;
    this.awaitedWalks++;
    void this.walks
      .run(() => this.walk())
      .finally(() => {
        this.awaitedWalks--;
        this.onChange();
      });
  }

  /** For a sign that the page may have changed. No report waits for it. */
  check(): void {
    if (this.budget.available) this.nextWalk.reset(0);
    else this.nextWalk.ensure(this.budget.waitMs);
  }

  stop(): void {
    this.isStopped = true;
    this.nextWalk.clear();
  }

  private async walk(): Promise<void> {
    if (this.isStopped) return;
    const walked = await this.budget.spend(() =>
      withTimeout(walkIn(this.sender), GLOBALS_TIMEOUT_MS).catch(() => null),
    );
    if (this.isStopped) return;
    const followUp = this.followUps.shift();
    if (followUp) this.nextWalk.ensure(Math.max(followUp, this.budget.waitMs));
    if (this.contents && walked === this.walked) return;
    this.walked = walked;
    this.contents = walked === null ? unreadableGlobals() : parseGlobals(walked);
    this.onChange();
  }
}
