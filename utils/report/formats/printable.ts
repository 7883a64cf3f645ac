// Controls, line separators, bidi marks, lone surrogates and non-characters: what can drive a terminal,
// reorder a line or break an XML parser.
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Cs}\ufffe\uffff]/gu;

/** Makes a page's text safe to show on one line, by writing each unprintable character as `\uXXXX`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
