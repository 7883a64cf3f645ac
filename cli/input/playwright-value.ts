type Encoded = Record<string, unknown>;

const TYPED_ARRAYS: Record<string, new (buffer: ArrayBuffer) => unknown> = {
  i8: Int8Array,
  ui8: Uint8Array,
  ui8c: Uint8ClampedArray,
  i16: Int16Array,
  ui16: Uint16Array,
  i32: Int32Array,
  ui32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
  bi64: BigInt64Array,
  bui64: BigUint64Array,
};

export interface SavedRecord {
  key?: unknown;
  keyEncoded?: unknown;
  value?: unknown;
  valueEncoded?: unknown;
}

/** The live key and value of an IndexedDB record in a storage state. Runs in Node and in a page. */
export function reviveRecord(record: SavedRecord): { key: unknown; value: unknown } {
  return {
    key: 'key' in record ? record.key : revive(record.keyEncoded, new Map()),
    value: 'value' in record ? record.value : revive(record.valueEncoded, new Map()),
  };
}

/** `containers` are numbered from 1 as they open, and a `ref` names one. */
function revive(encoded: unknown, containers: Map<unknown, unknown>): unknown {
  if (typeof encoded !== 'object' || encoded === null) return encoded;
  if (Array.isArray(encoded))
    return reviveContainer(encoded[0], encoded.slice(1), containers.size + 1, containers);
  // Older releases write a container as an object that carries its number.
  const { a, o, id, ref } = encoded as { a?: unknown[]; o?: Encoded[]; id?: number; ref?: number };
  if (a) return reviveContainer('a', a, id, containers);
  if (o)
    return reviveContainer(
      'o',
      o.flatMap(({ k, v }) => [k, v]),
      id,
      containers,
    );
  return ref === undefined ? reviveLeaf(encoded as Encoded) : containers.get(ref);
}

function reviveContainer(
  tag: unknown,
  items: unknown[],
  id: unknown,
  containers: Map<unknown, unknown>,
): unknown {
  const open = <Container>(container: Container): Container => {
    containers.set(id, container);
    return container;
  };
  const eachPair = (add: (key: unknown, value: unknown) => void): void => {
    for (let index = 0; index < items.length; index += 2) {
      add(revive(items[index], containers), revive(items[index + 1], containers));
    }
  };
  switch (tag) {
    case 'a': {
      const array = open<unknown[]>([]);
      for (const item of items) array.push(revive(item, containers));
      return array;
    }
    case 's': {
      const set = open(new Set());
      for (const item of items) set.add(revive(item, containers));
      return set;
    }
    case 'm': {
      const map = open(new Map());
      eachPair((key, value) => map.set(key, value));
      return map;
    }
    case 'o': {
      const object = open({});
      // An assignment to `__proto__` would hide that field.
      eachPair((key, value) => Object.defineProperty(object, String(key), { value, enumerable: true }));
      return object;
    }
    default:
      throw new Error('unknown encoding');
  }
}

function reviveLeaf(leaf: Encoded): unknown {
  const [tag, content] = Object.entries(leaf)[0] ?? [];
  const { b = '', k = 'ui8', m, p = '', f } = Object(content) as Record<string, string | undefined>;
  switch (tag) {
    case 'v':
      if (content === 'undefined') return undefined;
      return content === 'null' ? null : Number(content);
    case 'd':
      return new Date(String(content));
    case 'bi':
      return BigInt(String(content));
    case 'u':
      return content;
    case 'e':
      return new Error(m);
    case 'r':
      return new RegExp(p, f);
    case 'ab':
      return toBuffer(b);
    case 'ta':
      return new (TYPED_ARRAYS[k] ?? Uint8Array)(toBuffer(b));
    default:
      throw new Error('unknown encoding');
  }
}

function toBuffer(base64: string): ArrayBuffer {
  return Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)).buffer;
}
