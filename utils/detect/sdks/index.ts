import { BACKEND_CLIENTS } from './backend-clients';
import { IDENTITY_PROVIDERS } from './identity-providers';
import { OAUTH_CLIENTS } from './oauth-clients';
import type { Sdk } from './sdk';
import { SERVER_SESSIONS } from './server-sessions';
import { STATE_STORES } from './state-stores';

/** Most specific first: the first entry that matches a key names its SDK. */
export const SDKS: Sdk[] = [
  ...IDENTITY_PROVIDERS,
  ...OAUTH_CLIENTS,
  ...BACKEND_CLIENTS,
  ...SERVER_SESSIONS,
  ...STATE_STORES,
];
