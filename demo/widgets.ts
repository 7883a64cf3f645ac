import { randomBytes } from 'node:crypto';
import { SignJWT } from 'jose';
import { NOT_FOUND, script, type Handler } from './http';
import { chatFrame } from './views';

/** Reads every entry of its host page, as a careless analytics script might. It sends nothing. */
const ANALYTICS = `(function measure() {
  for (const key of Object.keys(localStorage)) localStorage.getItem(key);
  setTimeout(measure, 1000);
})();`;

const OPEN_TO_ALL = { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'authorization' };

/** The third party: a script, a frame with a token of its own, and an endpoint that discards what it gets. */
export const serveWidgets: Handler = async ({ pathname, origin }) => {
  switch (pathname) {
    case '/analytics.js':
      return script(ANALYTICS);
    case '/chat':
      return { body: chatFrame() };
    case '/chat.js':
      return script(`localStorage.setItem('chat_access_token', '${await visitorToken(origin)}');`);
    case '/collect':
      return { status: 204, headers: OPEN_TO_ALL };
    default:
      return NOT_FOUND;
  }
};

function visitorToken(issuer: string): Promise<string> {
  return new SignJWT({ sub: 'visitor-7', scope: 'chat' })
    .setProtectedHeader({ alg: 'HS256', typ: 'at+jwt' })
    .setIssuer(issuer)
    .setIssuedAt()
    .setExpirationTime('90d')
    .sign(randomBytes(32));
}
