import type { Sdk } from './sdk';

/** Browser SDKs of hosted identity providers. */
export const IDENTITY_PROVIDERS: Sdk[] = [
  {
    name: 'Auth0 SPA SDK',
    key: /^@@auth0spajs@@::/,
    fix: "Set `cacheLocation: 'memory'`, the default. With `useRefreshTokens: true` the refresh token then stays in a web worker.",
    checked: '@auth0/auth0-spa-js@2.28.3',
  },
  {
    name: 'MSAL',
    // Older keys have no prefix: they start with the account's id and name the credential's type.
    key: /^msal\.\d+[|-]|^[\da-f-]{36}[.-].{0,200}-(?:id|access|refresh)token(?:_with_authscheme)?-/,
    fix: "Set `cache.cacheLocation` to `'memoryStorage'` and sign in by popup. Sign-in by redirect needs storage: there, use `'sessionStorage'`.",
    checked: '@azure/msal-browser@5.32.0',
  },
  {
    name: 'Amplify (Cognito)',
    key: /^CognitoIdentityServiceProvider\./,
    fix: 'Call `cognitoUserPoolsTokenProvider.setKeyValueStorage(sharedInMemoryStorage)`, with the store from `aws-amplify/utils`. In amazon-cognito-identity-js, give the pool and the user an in-memory `Storage`.',
    checked: 'aws-amplify@6.22.2',
  },
  {
    name: 'Firebase Auth',
    key: /^(?:firebaseLocalStorageDb\/firebaseLocalStorage\/)?firebase:(?:authUser|redirectUser):/,
    fix: 'Use `initializeAuth(app, { persistence: inMemoryPersistence })`, or `browserSessionPersistence` where sign-in must outlive a reload.',
    checked: '@firebase/auth@1.13.6',
  },
  {
    name: 'Okta Auth JS',
    key: /^okta-token-storage(?:_|$)/,
    fix: "Set `tokenManager: { storage: 'memory' }`, or `'sessionStorage'` where sign-in must outlive a reload.",
    checked: '@okta/okta-auth-js@8.0.1',
  },
  {
    name: 'Clerk',
    // Other frameworks use a bare `__session` too, so only the form with Clerk's suffix counts.
    key: /^__(?:clerk_db_jwt(?:_[\w-]{8})?|(?:session|refresh)_[\w-]{8})$/,
    fix: "Clerk's session cookie is readable by design, so keep its lifetime short. `__clerk_db_jwt` belongs to development instances: deploy with a production `publishableKey`.",
    checked: '@clerk/backend@3.27.0',
  },
  {
    name: 'Logto',
    key: /^logto:[^:]+:(?:idToken|accessToken|refreshToken)$/,
    fix: 'The browser client always uses localStorage. Build on its exported `BaseClient`, with a `storage` adapter that keeps tokens in memory and only `signInSession` in sessionStorage.',
    checked: '@logto/browser@3.0.14',
  },
  {
    name: 'Stytch',
    key: /^stytch_(?:session(?:_jwt)?$|sdk_state_)/,
    fix: "Enforce HttpOnly cookies in the Stytch project's settings. The SDK then receives no session token.",
    checked: '@stytch/vanilla-js@6.3.0',
  },
  {
    name: 'Descope',
    key: /^DS[RI]?$/,
    fix: 'Have the Descope project manage tokens in cookies, which keeps them from the SDK, or set `persistTokens: false`. `sessionTokenViaCookie` only moves the token to a readable cookie.',
    checked: '@descope/web-js-sdk@1.53.0',
  },
  {
    name: 'SuperTokens',
    key: /^(?:st-(?:access|refresh)-token|s(?:Access|Refresh|Front)Token)$/,
    fix: "Set `tokenTransferMethod: 'cookie'`, the default, so that the backend keeps the tokens in HttpOnly cookies. `'header'` puts them in readable ones.",
    checked: 'supertokens-website@20.1.6',
  },
  {
    name: 'Netlify Identity (GoTrue)',
    key: /^gotrue\.user$/,
    fix: 'Pass `false` as the `remember` argument of `login`, `confirm` and `recover`, which keeps the user and the tokens in memory.',
    checked: 'gotrue-js@1.0.1',
  },
];
