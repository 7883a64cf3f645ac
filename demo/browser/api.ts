import type { Tokens } from '../oauth';

export const bearer = (token: string): RequestInit => ({ headers: { authorization: `Bearer ${token}` } });

/** Null when the API knows nobody. With no tokens, only a cookie can tell it. */
export async function fetchUserName(tokens?: Tokens | null): Promise<string | null> {
  const response = await fetch('/api/me', tokens ? bearer(tokens.access_token) : {});
  return response.ok ? (await response.json()).name : null;
}
