import { entriesOf } from './support/exposure';
import { aToken } from './support/phrases';
import { asvs, cwe, rfc } from './support/references';
import { defineRule } from './support/rule';

export const tokenInUrl = defineRule({
  id: 'token-in-url',
  title: 'Token in a URL',
  firesWhen:
    'A token is in the query or fragment of a URL. `id_token_hint` and an authorization `code` do not count.',
  severities: 'high',
  why: 'URLs end up in history, server logs, Referer headers and shared links.',
  fix: 'Send tokens in the Authorization header, and sign in with the authorization code flow and PKCE. A WebSocket can take its token in the first message, or use a cookie.',
  references: [rfc(9700, '4.3.2'), rfc(10017, '7.2'), asvs('14.2.1'), cwe(598)],
  check: ({ tokens }) =>
    tokens.flatMap((token) =>
      entriesOf(token)
        .filter(({ area }) => area === 'url')
        .map((location) => ({
          token,
          location,
          severity: 'high',
          message: `${aToken(token)} is in the query or fragment of a URL.`,
        })),
    ),
});
