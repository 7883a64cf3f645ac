// Reads what a document shows to any script: inline scripts, attributes, `window.name` and `history.state`.
import { holdsCandidate, PIECE, SHORTEST_RUN } from '../candidate';
import { MARKUP_BUDGET } from '../limits';
import { endSlice, sliceIsSpent, startSlice } from '../pace';
import { emptyReading, unreadable, type Reading } from '../reading';
import { stringifyCloneInSlices } from '../stringify-clone';

const ELEMENTS_PER_CLOCK_CHECK = 16;
const PRESENTATION = /^(?:class|style|id|for|d|points|transform|srcset|sizes|integrity|nonce|aria-.*)$/;
/** Frameworks copy what is typed into attributes, and a password field may be showing its text. */
const TYPED_INTO = /^(?:input|textarea)$/;

class MarkupReader {
  readonly reading = emptyReading();
  private readonly repeats = new Map<string, number>();
  private elements = 0;
  private length = 0;

  async readDocument(document: Document): Promise<void> {
    const roots: Node[] = [document];
    for (const root of roots) {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT);
      for (let element; (element = walker.nextNode() as Element | null);) {
        if (++this.elements > MARKUP_BUDGET.elements) return this.noteCutShort();
        if (this.elements % ELEMENTS_PER_CLOCK_CHECK === 0 && sliceIsSpent()) await endSlice();
        const tag = element.localName;
        // A form's field can take the place of any of the form's own properties.
        this.readAttributes(element, typeof tag === 'string' ? tag : 'form');
        if (tag === 'script') await this.readScript(element);
        const inner = tag === 'iframe' ? (element as HTMLIFrameElement).contentDocument : element.shadowRoot;
        if (inner && tag !== 'form' && typeof tag === 'string') roots.push(inner);
      }
    }
  }

  async readWindow(): Promise<void> {
    // A global of this name takes the place of the browser's getter, and is read with the other globals.
    const name: unknown = Object.getOwnPropertyDescriptor(window, 'name')?.get && window.name;
    if (typeof name === 'string' && holdsCandidate(name)) this.keep('window.name', JSON.stringify(name));
    const { json, isWhole } = await stringifyCloneInSlices(history.state, MARKUP_BUDGET.stateValues);
    if (holdsCandidate(json)) this.keep('history.state', json);
    if (!isWhole) this.noteCutShort('history.state');
  }

  private readAttributes(element: Element, tag: string): void {
    const { getAttribute, getAttributeNames } = Element.prototype;
    const attribute = (name: string): string => getAttribute.call(element, name) ?? '';
    if (TYPED_INTO.test(tag) && attribute('type').toLowerCase() !== 'hidden') return;
    const names = getAttributeNames.call(element);
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      const text = PRESENTATION.test(name) ? '' : attribute(name);
      if (text.length < SHORTEST_RUN || !holdsCandidate(text)) continue;
      const isMain = name === (tag === 'meta' ? 'content' : tag === 'input' && 'value');
      const label = isMain && (attribute('name') || attribute('property') || attribute('id'));
      const kind = tag === 'input' ? 'input[type=hidden]' : tag;
      const key = label ? `${kind}[name=${label}]` : `${withId(kind, attribute('id'))}[${name}]`;
      this.keep(key, JSON.stringify(text));
    }
  }

  private async readScript(script: Element): Promise<void> {
    const text = script.textContent ?? '';
    let json = '';
    let isWanted = false;
    for (let start = 0; start < text.length; start += PIECE.step) {
      if (sliceIsSpent()) await endSlice();
      isWanted ||= holdsCandidate(text.slice(start, start + PIECE.length));
      json += JSON.stringify(text.slice(start, start + PIECE.step)).slice(1, -1);
    }
    if (isWanted) this.keep(withId('script', script.id), `"${json}"`);
  }

  private keep(key: string, json: string): void {
    if (this.length + json.length > MARKUP_BUDGET.length) return this.noteCutShort();
    const repeat = this.repeats.get(key) ?? 0;
    this.repeats.set(key, repeat + 1);
    this.length += key.length + json.length;
    this.reading.entries.set(JSON.stringify([key, repeat]), json);
  }

  private noteCutShort(key = 'document'): void {
    if (this.reading.gaps.some((gap) => gap.key === key)) return;
    const reason = 'It is larger than the budget for reading it allows.';
    this.reading.gaps.push({ area: 'page', key, cause: 'limit', reason });
  }
}

function withId(tag: string, id: string): string {
  return id ? `${tag}#${id}` : tag;
}

/** Covers open shadow roots and frames of the same origin. It reads no text that is shown, and no field but a hidden one. */
export async function readMarkup(): Promise<Reading> {
  const reader = new MarkupReader();
  try {
    startSlice();
    await reader.readDocument(document);
    await reader.readWindow();
  } catch (error) {
    reader.reading.gaps.push(unreadable('page', error, 'document'));
  }
  return reader.reading;
}
