/** A script element that stores a token. */
export const storing = (token: string, area = 'localStorage'): string =>
  `<script>${area}.setItem('access_token', '${token}')</script>`;

/** The header of a page that earns an A. */
export const sessionCookie = (token: string): { 'set-cookie': string } => ({
  'set-cookie': `__Host-session=${token}; Path=/; Secure; HttpOnly; SameSite=Lax`,
});
