import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SDKS } from '../../utils/detect/sdks';

const CORPUS = new URL('../cases/corpus/', import.meta.url);
const cases = readdirSync(CORPUS)
  .filter((file) => file.endsWith('.json'))
  .map((file) => JSON.parse(readFileSync(new URL(file, CORPUS), 'utf8')));

const sdksOf = (key: string) => SDKS.filter((sdk) => sdk.key.test(key)).map((sdk) => sdk.name);

/** The corpus's other packages store tokens under keys that the app chose. */
const SDK_OF_PACKAGE: Record<string, string> = {
  '@auth/express': 'Auth.js',
  '@auth0/auth0-spa-js': 'Auth0 SPA SDK',
  '@azure/msal-browser': 'MSAL',
  '@okta/okta-auth-js': 'Okta Auth JS',
  '@supabase/ssr': 'Supabase',
  '@supabase/supabase-js': 'Supabase',
  'amazon-cognito-identity-js': 'Amplify (Cognito)',
  'aws-amplify': 'Amplify (Cognito)',
  'express-session': 'express-session',
  firebase: 'Firebase Auth',
  'idb-keyval': 'idb-keyval',
  'oidc-client-ts': 'oidc-client-ts',
  'redux-persist': 'redux-persist',
  'swagger-ui-dist': 'Swagger UI',
};

/** Default keys that the corpus lacks, as each package's source builds them. */
const OTHER_KEYS: Record<string, string[]> = {
  'angular-auth-oidc-client': ['0-7c1d52be-0a4f-4c53-9d0e-3b6f1a2c8e47'],
  'angular-oauth2-oidc': ['id_token_claims_obj', 'access_token_stored_at'],
  Appwrite: ['cookieFallback', 'a_session_orders'],
  'Auth.js': ['__Secure-authjs.session-token', 'next-auth.session-token'],
  'Auth0 server SDK': ['appSession'],
  'AXA OIDC client': ['oidc.default'],
  'Better Auth': ['better-auth.session_token', '__Secure-better-auth.session_data'],
  Clerk: ['__session_Xk3-9aQz', '__clerk_db_jwt'],
  Descope: ['DS', 'DSR'],
  'Ember Simple Auth': ['ember_simple_auth-session'],
  Feathers: ['feathers-jwt'],
  'koa-session': ['koa.sess'],
  Logto: ['logto:orders:refreshToken'],
  'Netlify Identity (GoTrue)': ['gotrue.user'],
  Nhost: ['nhostSession'],
  'Nuxt Auth': ['auth._token.local', 'auth._refresh_token.local'],
  'nuxt-auth-utils': ['nuxt-session'],
  Parse: ['Parse/orders/currentUser'],
  PocketBase: ['pocketbase_auth', 'pb_auth'],
  'React Auth Kit': ['_auth', '_auth_refresh'],
  'react-oauth2-code-pkce': ['ROCP_token', 'ROCP_refreshToken'],
  Stytch: ['stytch_session', 'stytch_session_jwt'],
  SuperTokens: ['st-refresh-token', 'sAccessToken'],
};

function storedKeys({ localStorage, sessionStorage, cookies, indexedDB }: any): string[] {
  const recordKeys = indexedDB.flatMap((database: any) =>
    database.stores.flatMap((store: any) =>
      store.records.map(({ key }: any) => `${database.name}/${store.name}/${key}`),
    ),
  );
  return [
    ...Object.keys({ ...localStorage, ...sessionStorage }),
    ...cookies.map(({ name }: any) => name),
    ...recordKeys,
  ];
}

describe('the corpus', () => {
  test.each(cases.filter(({ expected }) => expected.length > 0))(
    'each token of $name names its own SDK and no other',
    ({ source, expected }) => {
      const sdk = SDK_OF_PACKAGE[source.package];
      for (const { key } of expected) expect(sdksOf(key), key).toEqual(sdk ? [sdk] : []);
    },
  );

  // redux-persist's keys are the same whether or not the state holds a token.
  test.each(cases.filter(({ name }) => name.startsWith('noise-') && name !== 'noise-redux-persist'))(
    'no key of $name names an SDK',
    (noise) => {
      expect(storedKeys(noise).flatMap(sdksOf)).toEqual([]);
    },
  );
});

test.each(Object.entries(OTHER_KEYS))('the default keys of %s name it alone', (name, keys) => {
  for (const key of keys) expect(sdksOf(key), key).toEqual([name]);
});

test.each([
  'access_token',
  'accessToken',
  'id_token',
  'refresh_token',
  'token',
  'jwt',
  'auth',
  'auth-token',
  'auth.token',
  'user',
  'currentUser',
  'session',
  '__session',
  'sid',
  'DSID',
  'unauthorized',
  '0-item',
  'my-app-accesstoken-v2',
])('the generic key %s names no SDK', (key) => {
  expect(sdksOf(key)).toEqual([]);
});

test('every SDK has a tested key', () => {
  const tested = new Set([...Object.values(SDK_OF_PACKAGE), ...Object.keys(OTHER_KEYS)]);
  expect(SDKS.map(({ name }) => name).sort()).toEqual([...tested].sort());
});

test.each(SDKS)('$name has an anchored, stateless pattern and a checked version', ({ key, checked }) => {
  expect(key.source).toMatch(/^\^/);
  expect(key.flags).not.toMatch(/[gy]/);
  expect(checked).toMatch(/.@\d+\.\d+\.\d+/);
});
