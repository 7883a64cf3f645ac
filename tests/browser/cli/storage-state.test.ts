import { afterAll, describe, expect, it } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { listenOnLoopback } from '../../../demo/http';
import { scratchFolder } from '../../support/cli';
import { fingerprint, opaqueToken } from '../../support/tokens';
import { runAudit } from './run-audit';

const { write } = scratchFolder();
const site = await listenOnLoopback(() => ({ body: '<title>Notes</title>' }));
afterAll(() => site.close());

describe.each(BROWSER_NAMES)('--storage-state in %s', (browser) => {
  it('restores sessionStorage and cookies as tools save them, and says once what was refused', async () => {
    const origin = `http://localhost:${site.port}`;
    const [refresh, session, unset] = [opaqueToken(), opaqueToken(), opaqueToken()];
    const cookie = { domain: 'LOCALHOST', path: '/', httpOnly: true, secure: false, sameSite: 'Lax' };
    const state = write('state.json', {
      cookies: [
        { ...cookie, name: 'auth_token', value: session, expires: 0 },
        { ...cookie, name: 'access_token', value: unset, expires: -1, sameSite: 'None' },
        { ...cookie, name: 'old', value: '1', expires: 1_000_000_000 },
        { ...cookie, name: 'large', value: 'a'.repeat(5000) },
      ],
      origins: [
        {
          origin,
          sessionStorage: [{ name: 'refresh_token', value: refresh }],
          indexedDB: [
            { name: 'app', stores: [{ name: 'keys', records: [{ key: 1, valueEncoded: ['o'] }] }] },
          ],
        },
      ],
    });
    const { pages, stderr } = await runAudit(browser, [
      `${origin}/a`,
      `${origin}/b`,
      '--storage-state',
      state,
    ]);

    expect(pages).toHaveLength(2);
    for (const { tokens } of pages) {
      expect(
        Object.fromEntries(tokens.map((token) => [token.fingerprint, token.locations[0]])),
      ).toMatchObject({
        [fingerprint(refresh)]: { area: 'sessionStorage' },
        [fingerprint(session)]: { cookie: { expiresAt: null, sameSite: 'Lax' } },
        [fingerprint(unset)]: { cookie: { sameSite: null } },
      });
    }
    expect(stderr.match(/(?<=^warning: --storage-state: ).*/gm)).toEqual([
      expect.stringMatching(/^indexedDB app\/keys: .*a Blob or a CryptoKey/),
      'the cookie old of localhost was refused by the browser: it has expired.',
      'the cookie large of localhost was refused by the browser: it is over 4096 bytes.',
    ]);
  });
});
