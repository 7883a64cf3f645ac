import { printable } from './printable';

/** `JSON.stringify` leaves C1 and bidi controls as they are. Their escapes parse back to the same text. */
export function renderJson(value: object): string {
  return `${JSON.stringify(value, null, 2).replace(/[^\n -~]+/g, printable)}\n`;
}
