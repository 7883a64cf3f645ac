import { isReadable } from './support/exposure';
import { asvs, cheatSheet, cwe } from './support/references';
import { defineRule } from './support/rule';

export const weakCsp = defineRule({
  id: 'weak-csp',
  title: 'No policy restricts scripts',
  firesWhen: "Tokens are readable, and the document's Content Security Policy does not restrict scripts.",
  severities: 'low',
  why: 'Nothing stops an injected script from running and reading the tokens.',
  fix: "Send a Content-Security-Policy whose script-src has nonces, hashes or named hosts, without 'unsafe-inline'.",
  references: [cheatSheet('Content Security Policy'), asvs('3.4.3'), cwe(79)],
  watched: true,
  check: ({ tokens, history }) => {
    const { header, meta } = history?.restrictsScripts ?? {};
    return header === false && !meta && tokens.some(isReadable)
      ? [
          {
            severity: 'low',
            message: 'Tokens are readable, and no Content Security Policy restricts scripts.',
          },
        ]
      : [];
  },
});
