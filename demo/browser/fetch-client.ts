import type { Tokens } from '../oauth';
import { beginSignIn, heldTokens, oauth, pattern, takeSignInAttempt, type Client } from './client';

/** Names as a minifier might leave them. */
const KEYS = { signedIn: 'k0', access: 'k1', refresh: 'k2' };

export function createFetchClient(): Client {
  let idToken: string | undefined;

  function save({ access_token, refresh_token = '', id_token }: Tokens): void {
    localStorage.setItem(KEYS.signedIn, '1');
    localStorage.setItem(KEYS.access, access_token);
    localStorage.setItem(KEYS.refresh, refresh_token);
    idToken = id_token;
  }

  return {
    signIn: beginSignIn,
    async finishSignIn(callback) {
      save(await oauth.finishSignIn(callback, takeSignInAttempt()));
    },
    async tokens() {
      if (!localStorage.getItem(KEYS.signedIn)) return null;
      return {
        access_token: localStorage.getItem(KEYS.access) ?? '',
        refresh_token: localStorage.getItem(KEYS.refresh) ?? '',
        id_token: idToken,
      };
    },
    async refresh() {
      save(await oauth.refresh(await heldTokens(this)));
    },
    async signOut() {
      if (pattern.revokes) await oauth.revoke(await heldTokens(this));
      if (pattern.logout === 'clean') localStorage.clear();
      else localStorage.removeItem(KEYS.signedIn);
      location.assign(oauth.signOutUrl());
    },
  };
}
