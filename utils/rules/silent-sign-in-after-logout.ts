import { asvs, cwe } from './support/references';
import { defineRule, type Hit } from './support/rule';

const HIT: Hit = {
  severity: 'medium',
  message: 'After the sign-out, the provider signed the user in again without asking.',
};

export const silentSignInAfterLogout = defineRule({
  id: 'silent-sign-in-after-logout',
  title: 'User is signed in again after sign-out',
  firesWhen: 'After a sign-out, the provider issues new tokens with no act of the user.',
  severities: 'medium',
  why: 'The next person at this browser is signed in as the user, who believes that they have left.',
  fix: "On sign-out, send the browser to the provider's end_session_endpoint.",
  references: [asvs('7.6.1'), asvs('7.6.2'), cwe(613)],
  watched: true,
  check: ({ history }) => (history?.silentSignIn ? [HIT] : []),
});
