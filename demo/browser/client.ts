import { addressesOn } from '../addresses';
import { OAuthClient, type Tokens } from '../oauth';
import { PAGES, type PageName } from '../pages';

/** One way of signing in. `signIn` and `signOut` leave the page for the provider. */
export interface Client {
  signIn(): Promise<unknown>;
  /** Runs when the provider has sent the user back with a code. */
  finishSignIn?(callback: URL): Promise<unknown>;
  /** The tokens that this page's scripts hold. */
  tokens?(): Promise<Tokens | null>;
  refresh(): Promise<unknown>;
  signOut(): Promise<unknown>;
}

export const page = location.hostname.replace('.localhost', '') as PageName;
export const pattern = PAGES[page];
export const addresses = addressesOn(location.port);
export const oauth = new OAuthClient(addresses.issuer, location.origin, { client_id: page });

export async function heldTokens(client: Client): Promise<Tokens> {
  const tokens = await client.tokens?.();
  if (!tokens) throw new Error('Sign in first.');
  return tokens;
}
