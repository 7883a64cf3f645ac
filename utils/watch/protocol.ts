import { decodePercent, parseQuery } from '../detect/unwrap/layers';
import { type JsonObject, parseJsonObject } from '../model/json';

/** What a request is for, as far as its URL and fields say. */
export type Purpose = 'authorize' | 'end-session' | 'sign-out' | 'revoke' | 'sign-in' | 'other';

const SIGN_OUT_PATH = /(?:^|[/_-])(?:log|sign)[-_]?(?:out|off)(?:\/|\.(?:php|aspx?|do))?$/i;
const END_SESSION_PATH = /(?:end[-_]?session|session\/end|openid-connect\/logout)\/?$/i;
const PROVIDER_FIELDS = ['id_token_hint', 'logout_uri', 'client_id'];
const SIGN_IN_PATH =
  /(?:^|[/:_-])(?:log|sign)[-_]?(?:in|on|up)|(?:^|[/_-])(?:tokens?|sessions?|auth|authenticate|oauth2?|refresh)(?:$|[/_-])/i;

/** The fields of a form or of a JSON object. */
export function fieldsOf(body: string | undefined): JsonObject {
  if (!body) return {};
  const form = (): [string, string][] =>
    Object.entries(parseQuery(body)).map(([name, value]) => [name, decodePercent(String(value))]);
  return parseJsonObject(body) ?? Object.fromEntries(form());
}

export function purposeOf(url: URL, body: JsonObject = {}): Purpose {
  const has = (name: string): boolean => url.searchParams.has(name) || Object.hasOwn(body, name);
  const path = url.pathname;
  if (has('response_type') && has('client_id')) return 'authorize';
  if (has('post_logout_redirect_uri') || END_SESSION_PATH.test(path)) return 'end-session';
  if (SIGN_OUT_PATH.test(path)) return PROVIDER_FIELDS.some(has) ? 'end-session' : 'sign-out';
  if (/revo(?:ke|cation)/i.test(path) && (/oauth|token|connect|oidc|auth/i.test(path) || has('token')))
    return 'revoke';
  return has('grant_type') || SIGN_IN_PATH.test(path) ? 'sign-in' : 'other';
}
