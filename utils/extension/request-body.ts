import type { WebRequest } from 'webextension-polyfill';

/** A token request is far smaller. Anything larger is an upload. */
const MAX_BODY_LENGTH = 64 * 1024;

/** The body as it was sent. The browser takes a form apart, and gives anything else as bytes. */
export function bodyText(body: WebRequest.OnBeforeRequestDetailsType['requestBody']): string | undefined {
  if (body?.formData) {
    const fields = Object.entries<unknown>(body.formData);
    const pairs = fields.flatMap(([name, values]) => [values].flat().map((value) => [name, String(value)]));
    const length = pairs.flat().reduce((sum, text) => sum + text.length, 0);
    return length <= MAX_BODY_LENGTH ? new URLSearchParams(pairs).toString() : undefined;
  }
  const parts = (body?.raw ?? []).flatMap(({ bytes }) => (bytes ? [bytes as ArrayBuffer] : []));
  const length = parts.reduce((sum, { byteLength }) => sum + byteLength, 0);
  if (length === 0 || length > MAX_BODY_LENGTH) return undefined;
  const decoder = new TextDecoder();
  return parts.map((part) => decoder.decode(part, { stream: true })).join('');
}
