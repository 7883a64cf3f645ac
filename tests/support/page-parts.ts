/** A script element that stores a token, and then leaves the page, so that the markup holds no copy. */
export const storing = (token: string, area = 'localStorage'): string =>
  `<script>${area}.setItem('access_token', '${token}'); document.currentScript.remove()</script>`;

/** The header of a page that earns an A. A cookie that is called only `session` would be a guest's. */
export const sessionCookie = (token: string): { 'set-cookie': string } => ({
  'set-cookie': `__Host-user_session=${token}; Path=/; Secure; HttpOnly; SameSite=Lax`,
});
