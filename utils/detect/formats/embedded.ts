import { JOSE_PREFIX } from '../unwrap/encoding-prefixes';
import { decodeHeader } from './jose';

/** Takes the whole run, so that a text full of near misses is still read once. */
const JOSE_RUN = new RegExp(`${JOSE_PREFIX}[\\w.-]*(?:={1,2}(?:\\.[\\w.-]*|(?![\\w=])))*`, 'g');
const JOSE_START = new RegExp(JOSE_PREFIX);
/** The name is read backwards from `token`, or each letter of a text would start a search for it. */
const NAMED =
  /token(?<=(\w{0,40}token))\\*["']?\s{0,3}[:=>]\s{0,3}\\*["']?([\w.~+/|-]{12,}={0,2})|\b(?:Bearer|DPoP) ([\w.~+/|-]{16,}={0,2})/gi;

const CONTEXT_LENGTH = 160;

export interface Embedded {
  value: string;
  /** The name that the text gives it. */
  name?: string;
  /** The text just before it, or before its name. */
  before: string;
}

function* josesIn(run: string, before: string): Generator<Embedded> {
  const segments = run.split('.');
  for (let index = 0; index + 2 < segments.length; index++) {
    const segment = segments[index] ?? '';
    const first = segment.slice(Math.max(0, segment.search(JOSE_START)));
    const decoded = decodeHeader(first);
    if (!decoded) continue;
    const count = 'enc' in decoded.header ? 5 : 3;
    yield { value: [first, ...segments.slice(index + 1, index + count)].join('.'), before };
    index += count - 1;
  }
}

/** Candidates in a text that no decoder opens: logs, markup, headers, and JSON that was cut short. */
export function* findEmbedded(text: string): Generator<Embedded> {
  const named = new Set<string>();
  const textBefore = (at: number): string => text.slice(Math.max(0, at - CONTEXT_LENGTH), at);
  for (const match of text.matchAll(NAMED)) {
    const [, name = 'Authorization', field, bearer] = match;
    const value = field ?? bearer ?? '';
    if (JOSE_START.test(value) && value.split('.').length !== 3) continue;
    named.add(value);
    yield { value, name, before: textBefore(match.index) };
  }
  for (const { 0: run, index } of text.matchAll(JOSE_RUN)) {
    if (run.includes('.') && !named.has(run)) yield* josesIn(run, textBefore(index));
  }
}
