import { SCOPE } from './addresses';

export interface Tokens {
  access_token: string;
  refresh_token?: string;
  id_token?: string;
}

/** What a client remembers while the user is at the provider. */
export interface SignInAttempt {
  state: string;
  verifier: string;
}

interface Registration {
  client_id: string;
  client_secret?: string;
}

/** The authorization code flow with PKCE, written with `fetch` alone. It runs in pages and in the backend. */
export class OAuthClient {
  constructor(
    private readonly issuer: string,
    private readonly origin: string,
    private readonly registration: Registration,
    /** Where the provider is called, when that is not where the user is sent. */
    private readonly backChannel = issuer,
  ) {}

  async beginSignIn(): Promise<{ url: string; attempt: SignInAttempt }> {
    const attempt = { state: randomText(), verifier: randomText() };
    const challenge = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(attempt.verifier));
    const url = this.url('/auth', {
      response_type: 'code',
      redirect_uri: `${this.origin}/callback`,
      scope: SCOPE,
      prompt: 'consent',
      state: attempt.state,
      code_challenge: base64url(new Uint8Array(challenge)),
      code_challenge_method: 'S256',
    });
    return { url, attempt };
  }

  async finishSignIn(callback: URL, attempt: SignInAttempt | undefined): Promise<Tokens> {
    if (callback.searchParams.get('state') !== attempt?.state)
      throw new Error('This sign-in did not start here.');
    const response = await this.post('/token', {
      grant_type: 'authorization_code',
      code: callback.searchParams.get('code') ?? '',
      code_verifier: attempt.verifier,
      redirect_uri: `${this.origin}/callback`,
    });
    return response.json();
  }

  async refresh(tokens: Tokens, scope?: string): Promise<Tokens> {
    const response = await this.post('/token', {
      grant_type: 'refresh_token',
      refresh_token: tokens.refresh_token ?? '',
      ...(scope && { scope }),
    });
    return { ...tokens, ...(await response.json()) };
  }

  async revoke({ refresh_token = '' }: Tokens): Promise<void> {
    await this.post('/token/revocation', { token: refresh_token, token_type_hint: 'refresh_token' });
  }

  signOutUrl(): string {
    return this.url('/session/end', { post_logout_redirect_uri: `${this.origin}/` });
  }

  private url(path: string, query: Record<string, string>): string {
    return `${this.issuer}${path}?${new URLSearchParams({ client_id: this.registration.client_id, ...query })}`;
  }

  private async post(path: string, fields: Record<string, string>): Promise<Response> {
    const body = new URLSearchParams({ ...this.registration, ...fields });
    const response = await fetch(this.backChannel + path, { method: 'POST', body });
    if (!response.ok) throw new Error(`The provider refused: ${(await response.json()).error}.`);
    return response;
  }
}

export function randomText(): string {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

function base64url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');
}
