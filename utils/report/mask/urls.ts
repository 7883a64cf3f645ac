// Masks a URL, alone or in a sentence.
import { redactText } from '../../detect/redact';
import { maskName, PLACEHOLDER } from './names';

export const REDACTED = '[redacted]';

/** Captures a parameter's name with its `=`, and its value. One in a path ends with its segment. */
const PARAMETER = /(;[^=/?#&;]*=)([^/?#;]*)|([?#&][^=?#&]*=)([^&#]*)/g;
/** These choose a page, so their values tell pages apart as a path does. */
const CHOOSES_PAGE =
  /^.(?:page|tab|step|view|mode|action|section|route|module|controller|screen|panel|lang|locale|hl|sort|category|type|id)=$/i;
const COUNTS = /^.(?:[inpv]|index|offset|limit|size|version)=$/i;
const ONLY_PLACEHOLDER = new RegExp(`^(?:${PLACEHOLDER})?$`);
const URL_IN_TEXT = new RegExp(String.raw`\b(?:https?|wss?)://(?:${PLACEHOLDER}|[^\s"<>\x60])+`, 'gi');
const CLOSING_PUNCTUATION = /(?<![.,:;)'])[.,:;)']+$/;

function maskValue(name: string, value: string): string {
  if (ONLY_PLACEHOLDER.test(value) || (COUNTS.test(name) && /^\d{1,3}$/.test(value))) return value;
  return CHOOSES_PAGE.test(name) ? maskName(value) : REDACTED;
}

/** Keeps the origin. A parameter's value is masked unless it chooses a page. */
export function maskUrl(url: string): string {
  let masked = '';
  let copiedTo = 0;
  for (const { 0: all, 1: pathName, 3: queryName, index } of url.matchAll(PARAMETER)) {
    const name = pathName ?? queryName ?? '';
    masked += maskName(url.slice(copiedTo, index)) + maskName(name) + maskValue(name, all.slice(name.length));
    copiedTo = index + all.length;
  }
  return masked + maskName(url.slice(copiedTo));
}

/** For an issuer or an audience. It names a service, so only what a parameter adds can be the user's. */
export function maskParameters(url: string): string {
  const start = url.search(/[?#;]/);
  return start < 0 ? url : url.slice(0, start) + maskUrl(url.slice(start));
}

/** Masks each URL, and gives the text between them to `maskRest`. */
export function maskUrlsIn(text: string, maskRest = (rest: string): string => rest): string {
  let masked = '';
  let copiedTo = 0;
  for (const { 0: found, index } of text.matchAll(URL_IN_TEXT)) {
    const url = found.replace(CLOSING_PUNCTUATION, '');
    masked += maskRest(text.slice(copiedTo, index)) + maskUrl(url);
    copiedTo = index + url.length;
  }
  return masked + maskRest(text.slice(copiedTo));
}

/** For a sentence of ours, which may quote a URL, a token or an address. */
export function maskSentence(text: string): string {
  return maskUrlsIn(redactText(text));
}
