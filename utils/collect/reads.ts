import type { EntryRead } from '../model/event';

export type Read = Pick<EntryRead, 'area' | 'key' | 'script'>;

/** A read is reported again after this long, since the entry may hold another token by then. */
const REPEAT_MS = 2000;
const MAX_REMEMBERED = 500;
/** The first web address in a stack, without its query. The frames of this file have none. */
const CALLER = /(https?:\/\/[^\s?#)]+?)(?:[?#]\S*?)?(?::\d+:\d+| line \d+)/;

/**
 * Runs in the page's world, and reports which script reads an entry through `getItem` or `document.cookie`.
 * Results, errors and function names stay as they were. It does not see `localStorage.name`.
 */
export function watchReads(report: (read: Read) => void): void {
  const reportedAt = new Map<string, number>();
  // The page may replace these later, as a fake clock does.
  const { apply } = Reflect;
  const { now } = Date;
  const NativeError = Error;

  function note(area: Read['area'], key: string): void {
    const script = CALLER.exec(String(new NativeError().stack))?.[1];
    const id = `${area} ${script} ${key}`;
    if (script === undefined || now() - (reportedAt.get(id) ?? 0) < REPEAT_MS) return;
    if (reportedAt.size >= MAX_REMEMBERED) reportedAt.clear();
    reportedAt.set(id, now());
    report({ area, key, script });
  }

  function wrap(
    owner: object,
    name: string,
    part: 'value' | 'get',
    onRead: (self: unknown, key: unknown) => void,
  ): void {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    if (!descriptor) return;
    const watched = new Proxy(descriptor[part] as () => unknown, {
      apply(native, self, args: unknown[]) {
        const result: unknown = apply(native, self, args);
        try {
          if (result) onRead(self, args[0]);
        } catch {
          // Nothing of ours may reach the page's code.
        }
        return result;
      },
    });
    Object.defineProperty(owner, name, { ...descriptor, [part]: watched });
  }

  wrap(Storage.prototype, 'getItem', 'value', (area, key) => {
    // Turning an object into a string would run the page's `toString` a second time.
    if (Object(key) === key) return;
    note(area === sessionStorage ? 'sessionStorage' : 'localStorage', String(key));
  });
  wrap(Document.prototype, 'cookie', 'get', () => note('cookie', ''));
}
