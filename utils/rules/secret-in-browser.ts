import { placeName } from './support/phrases';
import { asvs, cwe } from './support/references';
import { defineRule } from './support/rule';

export const secretInBrowser = defineRule({
  id: 'secret-in-browser',
  title: 'Password or server secret in the browser',
  firesWhen: 'A password, a client secret or a server-side key is stored.',
  severities: 'critical',
  why: 'It does not expire like a token, and anyone who reads it can use it from anywhere.',
  fix: 'Stop storing it, and change it. Keep client secrets and server keys on a backend.',
  references: [asvs('7.2.2'), cwe(522), cwe(798)],
  check: ({ hazards }) =>
    hazards
      .filter(({ kind }) => kind === 'secret')
      .map(({ what, location }) => ({
        location,
        severity: 'critical',
        message: `${what} is stored in ${placeName(location)}.`,
      })),
});
