import { flowHits } from './support/flow';
import { asvs, rfc } from './support/references';
import { defineRule } from './support/rule';

export const noPkce = defineRule({
  id: 'no-pkce',
  title: 'Authorization code is not protected by PKCE',
  firesWhen: 'The page redeems a code with no verifier; the challenge method is `plain`.',
  severities: 'medium; low',
  why: 'Whoever sees the code, in a log or a redirect, can redeem it for tokens.',
  fix: 'Send a code_challenge with the method S256, and its code_verifier with the token request.',
  references: [rfc(10017, '6.3.2.1'), rfc(9700, '2.1.1'), asvs('10.4.6')],
  watched: true,
  check: (facts) => [
    ...flowHits(
      facts,
      'no-verifier',
      'medium',
      (host) => `The page redeemed a code at ${host} with no PKCE verifier.`,
    ),
    ...flowHits(
      facts,
      'plain-challenge',
      'low',
      (host) => `The authorization request to ${host} shows its PKCE verifier (method plain).`,
    ),
  ],
});
