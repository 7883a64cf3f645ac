import type { Sdk } from './sdk';

/** Clients of backends that have sign-in built in. */
export const BACKEND_CLIENTS: Sdk[] = [
  {
    name: 'Supabase',
    key: /^(?:sb-[\w-]+-auth-token|supabase\.auth\.token)$/,
    fix: 'In supabase-js set `auth.persistSession: false`, or `auth.storage: sessionStorage`. With @supabase/ssr, set `cookieOptions: { httpOnly: true, secure: true }` and use the session on the server only.',
    checked: '@supabase/auth-js@2.109.0, @supabase/ssr@0.12.7',
  },
  {
    name: 'PocketBase',
    key: /^(?:pocketbase|pb)_auth$/,
    fix: 'Create the client as `new PocketBase(url, new BaseAuthStore())`, which keeps the token in memory.',
    checked: 'pocketbase@0.28.1',
  },
  {
    name: 'Parse',
    key: /^Parse\/[^/]+\/currentUser$/,
    fix: 'Pass a controller that keeps its items in memory to `Parse.CoreManager.setStorageController`.',
    checked: 'parse@8.6.2',
  },
  {
    name: 'Appwrite',
    key: /^(?:cookieFallback$|a_session_)/,
    fix: "Point `setEndpoint` at a custom domain on the app's own site, so that the session is a first-party cookie and is not copied to localStorage.",
    checked: 'appwrite@29.2.0',
  },
  {
    name: 'Nhost',
    key: /^nhostSession$/,
    fix: 'Pass `storage: new MemoryStorage()` to `createClient`.',
    checked: '@nhost/nhost-js@4.3.0',
  },
  {
    name: 'Feathers',
    key: /^feathers-jwt$/,
    fix: 'Configure the authentication client with `storage: new MemoryStorage()`.',
    checked: '@feathersjs/authentication-client@5.0.50',
  },
];
