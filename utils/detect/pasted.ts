import { resolveConfig } from '../model/config';
import type { Token, TokenSecret } from '../model/token';
import { detect } from '.';

/** Decodes the first token in a text that the user pasted, with any wrappers and line breaks around it. */
export function inspectPasted(text: string, now: number): { token: Token; secret: TokenSecret } | null {
  const unbroken = text.replace(/\s*\n\s*/g, '');
  const entries = [unbroken, text].map((value) => ({ area: 'memory' as const, key: '', origin: '', value }));
  const [first] = detect(entries, { now, config: resolveConfig({}) }).detected;
  return first ? { token: { ...first.token, locations: [] }, secret: first.secret } : null;
}
