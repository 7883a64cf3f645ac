import { aToken } from './support/phrases';
import { asvs, cwe, rfc } from './support/references';
import { defineRule } from './support/rule';

export const expiredTokenKept = defineRule({
  id: 'expired-token-kept',
  title: 'Expired token is still stored',
  firesWhen: 'An expired token is still stored.',
  severities: 'low; info for an ID token, which sign-out may need',
  why: 'It is of no use to the app, still shows its claims, and suggests that nothing cleans up.',
  fix: 'Delete a token when it expires or is replaced.',
  references: [rfc(7519, '4.1.4'), asvs('14.3.1'), cwe(613)],
  check: ({ expired }) =>
    expired
      .filter(({ locations }) => locations.some(({ area }) => area !== 'memory'))
      .map((token) => ({
        token,
        severity: token.type === 'id' ? 'info' : 'low',
        message: `${aToken(token)} has expired, and is still kept.`,
      })),
});
