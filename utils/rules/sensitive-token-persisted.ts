import { wordsOf } from '../detect/evidence/names';
import { ORDINARY_SCOPES } from '../detect/vendors';
import { matchesGlob } from '../model/pattern';
import { isStoredReadable } from './support/exposure';
import { checkEachType } from './support/judged-type';
import { aToken, listOf } from './support/phrases';
import { cwe, rfc } from './support/references';
import { defineRule } from './support/rule';

/** By whole words, so that `badminton` is not `admin`. The host in a scope's URL names the API, not the operation. */
function isSensitive(scope: string, sensitive: string[]): boolean {
  const words = ORDINARY_SCOPES.includes(scope) ? [] : wordsOf(scope.replace(/^\w+:\/\/[^/]*/, ''));
  return sensitive
    .map((entry) => entry.toLowerCase())
    .some(
      (entry) =>
        words.includes(entry) || words.includes(`${entry}s`) || matchesGlob(entry, scope.toLowerCase()),
    );
}

export const sensitiveTokenPersisted = defineRule({
  id: 'sensitive-token-persisted',
  title: 'Token for sensitive operations is stored',
  firesWhen:
    'A readable, stored access token has a scope, permission or role from the `sensitiveScopes` list.',
  severities: 'high',
  why: 'A stolen copy can do what this scope allows, such as move money or manage other users.',
  fix: 'Ask for the scope only when the operation needs it, and keep that token in memory.',
  references: [rfc(9700, '2.3'), rfc(10017, '9.1'), cwe(922)],
  check: ({ tokens, config }) =>
    checkEachType(tokens, config, (token) => {
      if (token.judgedAs !== 'access' || !isStoredReadable(token)) return [];
      const scopes = token.scopes.filter((scope) => isSensitive(scope, config.sensitiveScopes));
      if (scopes.length === 0) return [];
      return [
        {
          token,
          severity: 'high',
          message: `${aToken(token)} that scripts can read grants ${listOf(scopes)}.`,
        },
      ];
    }),
});
