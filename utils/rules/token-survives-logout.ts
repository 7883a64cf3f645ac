import type { Severity } from '../model/vocabulary';
import type { Logout } from '../watch/history';
import { aToken } from './support/phrases';
import { asvs, cwe } from './support/references';
import { defineRule, type JudgedToken } from './support/rule';

const HIDDEN_SESSION: Record<Logout['appShows'], [Severity, string]> = {
  'signed-in': ['high', 'and the app still shows the user as signed in'],
  'sign-in-form': ['info', 'but the app asks for a sign-in again, so the server has ended the session'],
  unknown: ['low', 'and nothing showed whether the server has ended the session'],
};

/** Its server can end it without a sign in the browser. */
const isHiddenSession = ({ format, locations }: JudgedToken): boolean =>
  (format === 'opaque' || format === 'signed-cookie') &&
  locations.every(({ place }) => place === 'httpOnlyCookie');

function verdictOn(token: JudgedToken, logout: Logout, hasExpired: boolean): [Severity, string] {
  const subject = `${aToken(token)} from before the sign-out`;
  if (isHiddenSession(token) && !hasExpired) {
    const [severity, remark] = HIDDEN_SESSION[logout.earlierSurvivors[token.fingerprint] ?? logout.appShows];
    return [severity, `${subject} is still in its HttpOnly cookie, ${remark}.`];
  }
  const verb = logout.sentAfter.includes(token.fingerprint) ? 'sent' : 'stored';
  return [token.type === 'id' || hasExpired ? 'low' : 'high', `${subject} is still ${verb}.`];
}

export const tokenSurvivesLogout = defineRule({
  id: 'token-survives-logout',
  title: 'Token survives sign-out',
  firesWhen: 'A token that existed before the sign-out began is still stored, or still sent, after it.',
  severities:
    'high; low for an ID token or an expired one. An opaque HttpOnly session is high if the app still shows as signed in, info if it asks for a sign-in again, else low',
  why: 'The next person at this browser, or a script, can still take it, although the user believes that they have left.',
  fix: 'On sign-out, delete the token from memory and from every place that it was copied to, and end its session on the server.',
  references: [asvs('14.3.1'), asvs('7.4.1'), cwe(613)],
  watched: true,
  check: ({ tokens, expired, history }) => {
    const logout = history?.logout;
    if (!logout) return [];
    return [...tokens, ...expired]
      .filter(
        ({ fingerprint }) => logout.survivors.includes(fingerprint) || fingerprint in logout.earlierSurvivors,
      )
      .map((token) => {
        const [severity, message] = verdictOn(token, logout, expired.includes(token));
        const location = token.locations.find(({ key, area }) => logout.entries.includes(`${area} ${key}`));
        return { token, location, severity, message };
      });
  },
});
