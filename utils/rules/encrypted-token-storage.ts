import { placeName } from './support/phrases';
import { cheatSheet, cwe, rfc } from './support/references';
import { defineRule } from './support/rule';

export const encryptedTokenStorage = defineRule({
  id: 'encrypted-token-storage',
  title: 'Encrypted token in readable storage',
  firesWhen:
    "An entry is named as a token but holds ciphertext. Where the key is in the page's own storage and the scheme is known, the token is decrypted and judged like any other.",
  severities: 'low',
  why: 'The page can decrypt it, so a script on the page can too. Its type, lifetime and claims could not be checked.',
  fix: 'Do not count on the encryption: keep the token in memory, or on a backend behind an HttpOnly cookie.',
  references: [rfc(10017, '8.6'), cheatSheet('HTML5 Security'), cwe(922)],
  check: ({ hazards }) =>
    hazards
      .filter(({ kind }) => kind === 'ciphertext')
      .map(({ what, location }) => ({
        location,
        severity: 'low',
        message: `${what} is stored in ${placeName(location)}.`,
      })),
});
