/** A longer text is a key rather than a field's name. It may hold a token, and must not be kept. */
export const MAX_KEPT_NAME = 23;
const MAX_KEPT = 1000;

/** For functions of field names, which repeat from record to record. */
export function memoize<T>(read: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => {
    if (name.length > MAX_KEPT_NAME) return read(name);
    let result = known.get(name);
    if (result === undefined) {
      if (known.size >= MAX_KEPT) known.clear();
      known.set(name, (result = read(name)));
    }
    return result;
  };
}
