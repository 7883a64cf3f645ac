import { until } from '../../demo/until';

/** An expression, or a function that uses nothing from its surroundings. Arguments and results are JSON. */
export type Script<Args extends unknown[], Result> = string | ((...args: Args) => Result | Promise<Result>);

export function toExpression<Args extends unknown[]>(script: Script<Args, unknown>, args: Args): string {
  if (typeof script === 'string') return script;
  // tsx wraps named functions in calls to a helper, which must exist where the source text runs.
  return `((__name) => (${script})(...${JSON.stringify(args)}))((target) => target)`;
}

export type Key =
  '/' | 'Tab' | 'Enter' | 'Escape' | 'Home' | 'End' | `Arrow${'Up' | 'Down' | 'Left' | 'Right'}`;

/** What each browser provides for one of the extension's documents. */
export interface Surface {
  run(expression: string): Promise<unknown>;
  press(key: Key): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** The popup, the panel or the options page, as the browser really shows it. */
export class View {
  readonly press: Surface['press'];
  /** A PNG. A panel's has DevTools around it. */
  readonly screenshot: Surface['screenshot'];
  readonly close: Surface['close'];

  constructor(private readonly surface: Surface) {
    ({ press: this.press, screenshot: this.screenshot, close: this.close } = surface);
  }

  evaluate<Args extends unknown[], Result>(script: Script<Args, Result>, ...args: Args): Promise<Result> {
    return this.surface.run(toExpression(script, args)) as Promise<Result>;
  }

  /** The visible text of all matches, one after another. */
  text(selector = 'body'): Promise<string> {
    return this.evaluate(
      (selector) => [...document.querySelectorAll<HTMLElement>(selector)].map((e) => e.innerText).join('\n'),
      selector,
    );
  }

  /** The attribute's value on each element that has it and matches the selector. */
  attributes(name: string, selector = ''): Promise<string[]> {
    return this.evaluate(
      (name, selector) =>
        [...document.querySelectorAll(`${selector}[${name}]`)].map((e) => e.getAttribute(name) ?? ''),
      name,
      selector,
    );
  }

  async waitFor(selector: string): Promise<void> {
    await until(selector, () => this.evaluate((selector) => !!document.querySelector(selector), selector));
  }

  async click(selector: string): Promise<void> {
    await this.waitFor(selector);
    await this.evaluate((selector) => {
      const element = document.querySelector(selector) as HTMLElement;
      element.focus();
      element.click();
    }, selector);
  }

  /** Replaces the value of a text field or a select. */
  async type(selector: string, value: string): Promise<void> {
    await this.waitFor(selector);
    await this.evaluate(
      (selector, value) => {
        const field = document.querySelector(selector) as HTMLInputElement;
        field.focus();
        field.value = value;
        for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
      },
      selector,
      value,
    );
  }
}
