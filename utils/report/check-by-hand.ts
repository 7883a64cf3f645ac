import type { Profile } from '../model/vocabulary';

const EVERYWHERE = [
  'Signing out revokes the tokens and ends the session at the provider.',
  'Tokens are tied to a device, and their use is watched for anomalies.',
];

const BACKEND = [
  'The backend keeps refresh tokens in an in-memory cache rather than in a database.',
  'Any database that holds tokens has been reviewed for encryption and access.',
];

const NATIVE = [
  'The native app keeps its tokens in the platform’s secure storage.',
  'Sign-in opens in an external browser, not in the web view.',
];

/** What a browser cannot see. */
export const CHECK_BY_HAND: Record<Profile, string[]> = {
  spa: EVERYWHERE,
  bff: [...BACKEND, ...EVERYWHERE],
  'web-app': [...BACKEND, ...EVERYWHERE],
  webview: [...NATIVE, ...EVERYWHERE],
};
