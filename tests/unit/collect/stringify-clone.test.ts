import { describe, expect, it } from 'vitest';
import { stringifyClone, stringifyCloneInSlices } from '../../../utils/collect/stringify-clone';

describe.each([stringifyClone, stringifyCloneInSlices])('$name', (stringify) => {
  const read = async (value, maxValues = 100) => {
    const { json, isWhole } = await stringify(value, maxValues);
    return [JSON.parse(json), isWhole];
  };

  it('writes what JSON cannot', async () => {
    const value: any = {
      map: new Map([['key', 'a "text"']]),
      set: new Set([1n]),
      bytes: new TextEncoder().encode('bytes'),
      date: new Date(0),
      list: [undefined, NaN],
    };
    value.self = value;
    expect(await read(value)).toEqual([
      {
        map: [['key', 'a "text"']],
        set: ['1'],
        bytes: 'bytes',
        date: '1970-01-01T00:00:00.000Z',
        list: [null, null],
        self: null,
      },
      true,
    ]);
  });

  it('keeps the start of a value that is too long, and says so', async () => {
    expect(await read({ list: [1, 2, 3], late: 4 }, 6)).toEqual([{ list: [1, 2, 3], late: 4 }, true]);
    expect(await read({ list: [1, 2, 3], late: 4 }, 4)).toEqual([{ list: [1, 2] }, false]);
    expect(await read(Array(4e9), 3)).toEqual([[null, null], false]);
  });

  it('keeps what lies beside a value that is too deep', async () => {
    const deep = Array.from({ length: 20_000 }).reduce((inner) => [inner], []);
    expect(await read({ deep, beside: 1 }, 50_000)).toMatchObject([{ beside: 1 }, false]);
  });
});
