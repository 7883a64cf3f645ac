import { unrevokedTokens } from '../watch/steps';
import { asvs, cwe } from './support/references';
import { defineRule } from './support/rule';

export const refreshTokenNotRevoked = defineRule({
  id: 'refresh-token-not-revoked',
  title: 'Refresh token is not revoked at sign-out',
  firesWhen:
    "The page held a refresh token, and the sign-out neither sent it anywhere nor ended the provider's session.",
  severities: 'low',
  why: 'A copy that was taken earlier keeps working after the user has signed out.',
  fix: "On sign-out, send the refresh token to the provider's revocation endpoint.",
  references: [asvs('7.4.1'), cwe(613)],
  watched: true,
  check: ({ tokens, history }) =>
    (history ? unrevokedTokens(history) : []).map((track) => ({
      // Once it is gone from the page, only the summary of a watch still lists the token.
      token: tokens.find((token) => token.track === track),
      severity: 'low',
      message: 'The sign-out told no server about the refresh token.',
    })),
});
