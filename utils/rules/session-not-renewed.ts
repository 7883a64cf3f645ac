import { asvs, cheatSheet } from './support/references';
import { defineRule } from './support/rule';

export const sessionNotRenewed = defineRule({
  id: 'session-not-renewed',
  title: 'Session id is not renewed at sign-in',
  firesWhen: 'A sign-in succeeded, and no credential is new or changed.',
  severities: 'high',
  why: "Whoever knew or planted the guest's session id is signed in as the user too (session fixation).",
  fix: 'Give the session a new id when the user signs in.',
  references: [asvs('7.2.4'), cheatSheet('Session Management')],
  watched: true,
  check: ({ tokens, site }) =>
    tokens
      .filter(({ fingerprint }) => site?.keptSessions.includes(fingerprint))
      .map((token) => ({
        token,
        severity: 'high',
        message: 'The session cookie from before the sign-in now signs the user in.',
      })),
});
