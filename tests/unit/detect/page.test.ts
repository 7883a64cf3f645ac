import { describe, expect, it } from 'vitest';
import { audit, bareJwt, cookie, cookies, jwt, local, NOW, random, severities } from '../support/build';

const OPAQUE = random('page');
const HEX = random('public', 32, 'hex');
const THUMBNAIL = bareJwt({ sub: random('video'), aud: 't', exp: NOW + 3600 });
const inPage = (key: string, value: unknown) => ({ page: [{ key, value }] });

describe('the page', () => {
  it.each<[string, unknown, string]>([
    ['window.accessToken', OPAQUE, 'access'],
    ['window.x', jwt(), 'unknown'],
    ['window.name', JSON.stringify({ refresh_token: OPAQUE }), 'refresh'],
    ['history.state', { auth: { token: jwt() } }, 'access'],
    ['script#__NEXT_DATA__', JSON.stringify({ props: { session: { accessToken: OPAQUE } } }), 'access'],
    ['window.config', { user: { accessToken: OPAQUE } }, 'access'],
    ['meta[name=access-token]', OPAQUE, 'access'],
    ['div#app[data-refresh-token]', OPAQUE, 'refresh'],
    ['script', `start({ refreshToken: "${OPAQUE}" });`, 'refresh'],
    ['script', `window.state = { auth: { token: '${jwt()}' } }`, 'access'],
  ])('holds a token in %s', (key, value, type) => {
    expect(audit(inPage(key, value)).tokens).toMatchObject([
      { type, locations: [{ area: 'page', place: 'page', key }] },
    ]);
  });

  it.each<[string, unknown]>([
    ['window.config', { token: HEX, stripeKey: `pk_live_${HEX}` }],
    ['window.token', HEX],
    ['window._rollbarConfig', { accessToken: HEX }],
    ['window.__NUXT__', { config: { public: { cms: { accessToken: OPAQUE } } } }],
    ['window.labels', { password: 'Passw0rt:' }],
    ['meta[name=csrf-token]', OPAQUE],
    ['script', `window.config = { stripeKey: 'pk_live_${HEX}', token: '${HEX}' }`],
    ['script', `var _rollbarConfig = { accessToken: "${HEX}" };`],
    ['script', `image.src = origin + '/thumbnail.jpg?token=${THUMBNAIL}';`],
    ['img[src]', `https://cdn.example.net/thumbnail.jpg?token=${THUMBNAIL}`],
    ['window.licence', bareJwt({ plan: 'team' })],
  ])('holds none in %s: %j', (key, value) => {
    expect(audit(inPage(key, value))).toMatchObject({ tokens: [], findings: [] });
  });

  it.each<[string, unknown]>([
    ['window.config', { token: HEX }],
    ['script', `window.boot("${HEX}", 3)`],
    ['a[href]', `/files/${HEX}/report.pdf`],
  ])('holds a known token under any name: %s', (key, value) => {
    const hidden = audit({ ...cookies(cookie('__Host-session', HEX)), ...inPage(key, value) });
    expect(severities(hidden, 'httponly-bypassed')).toEqual(['high']);
    const stored = audit({ ...local({ access_token: HEX }), ...inPage(key, value) });
    expect(severities(stored, 'token-exposed-in-page')).toEqual(['low']);
  });

  it('deducts once for one place', () => {
    const { scoring } = audit(inPage('window.refreshToken', OPAQUE));
    expect(scoring?.deductions.map(({ rule }) => rule)).toEqual(['token-exposed-in-page']);
  });
});

it.each<[string, unknown]>([
  ['auth.json', JSON.stringify({ refresh_token: OPAQUE })],
  ['app/refresh_token.txt', OPAQUE],
  ['state.bin', { $type: 'bytes', base64: btoa(JSON.stringify({ refreshToken: OPAQUE })) }],
])("judges the origin's file %s as a database", (path, value) => {
  const report = audit({ opfs: [{ path, value }] });
  expect(report.tokens).toMatchObject([{ locations: [{ area: 'opfs', place: 'database', key: path }] }]);
  expect(severities(report, 'refresh-token-storage')).toEqual(['high']);
});
