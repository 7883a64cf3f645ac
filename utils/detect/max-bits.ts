/** The usual alphabets of ids, smallest first. */
const ALPHABETS: [RegExp, number][] = [
  [/^\d+$/, 10],
  [/^(?:[\da-f]+|[\dA-F]+)$/, 16],
  [/^(?:[\da-z]+|[\dA-Z]+)$/, 36],
  [/^[\da-z]+$/i, 62],
  [/^[\w+/-]+=*$/, 64],
];
const PRINTABLE = 95;

/** The most randomness that a value's length and alphabet allow. It may hold far less. */
export function maxBitsOf(value: string): number {
  const size = ALPHABETS.find(([pattern]) => pattern.test(value))?.[1] ?? PRINTABLE;
  return Math.floor(value.length * Math.log2(size));
}
