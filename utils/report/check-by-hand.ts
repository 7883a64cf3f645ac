// What a browser cannot see, less what the watch did see.
import type { Profile } from '../model/vocabulary';
import type { Facts } from '../rules/support/rule';

const BACKEND = [
  'The backend keeps refresh tokens in an in-memory cache rather than in a database.',
  'Any database that holds tokens has been reviewed for encryption and access.',
];

const NATIVE = [
  'The native app keeps its tokens in the platform’s secure storage.',
  'Sign-in opens in an external browser, not in the web view.',
];

const BY_PROFILE: Record<Profile, string[]> = { spa: [], bff: BACKEND, 'web-app': BACKEND, webview: NATIVE };

function signOutChecks({ history }: Facts): string[] {
  const revokes = history?.revocationSeen === true;
  const endsSession = history?.logout?.noticedBy === 'end-session-request';
  if (revokes) return endsSession ? [] : ['Signing out ends the session at the provider.'];
  return [
    endsSession
      ? 'Signing out revokes the tokens.'
      : 'Signing out revokes the tokens and ends the session at the provider.',
  ];
}

function unreadResponses({ history, tokens }: Facts): string[] {
  const hasHiddenCookie = tokens.some(({ locations }) =>
    locations.some(({ place }) => place === 'httpOnlyCookie'),
  );
  return history?.hasUnreadResponse && hasHiddenCookie
    ? [
        "No response hands the HttpOnly cookie's value to scripts. Some could not be read; in the extension, that takes the open panel.",
      ]
    : [];
}

export function checkByHand(facts: Facts): string[] {
  return [
    ...BY_PROFILE[facts.config.profile],
    ...signOutChecks(facts),
    'Tokens are tied to a device, and their use is watched for anomalies.',
    ...unreadResponses(facts),
  ];
}
