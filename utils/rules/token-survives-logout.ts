import { aToken } from './support/phrases';
import { asvs, cwe } from './support/references';
import { defineRule } from './support/rule';

export const tokenSurvivesLogout = defineRule({
  id: 'token-survives-logout',
  title: 'Token survives sign-out',
  firesWhen: 'A token that existed before sign-out is still stored after it.',
  severities: 'high; low for an ID token or an expired one',
  why: 'The next person at this browser, or a script, can still take it, although the user believes that they have left.',
  fix: 'On sign-out, delete the token from every place that it was copied to, and revoke it.',
  references: [asvs('14.3.1'), asvs('7.4.1'), cwe(613)],
  watched: true,
  check: ({ tokens, expired, history }) => {
    const survivors = new Set(history?.logout?.survivors.concat(history.logout.earlierSurvivors));
    return [...tokens, ...expired]
      .filter(({ fingerprint }) => survivors.has(fingerprint))
      .map((token) => ({
        token,
        location: token.locations.find(({ key, area }) =>
          history?.logout?.entries.includes(`${area} ${key}`),
        ),
        severity: token.type === 'id' || expired.includes(token) ? 'low' : 'high',
        message: `${aToken(token)} from before the sign-out is still stored.`,
      }));
  },
});
