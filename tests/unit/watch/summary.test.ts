import { describe, expect, it } from 'vitest';
import { jwt, local, NOW, PAGE, random, session, severities } from '../support/build';
import { Tab } from '../support/tab';

const ACCESS = random('access');
const OTHER = 'https://widgets.example.net';
const TOKENS = { access_token: ACCESS, refresh_token: random('refresh') };

it('judges the place of a token that expired while it was watched', () => {
  const tab = new Tab({ profile: 'bff' });
  const stored = local({ access_token: jwt({ exp: NOW + 5 }) });
  tab.read(stored);
  tab.now += 10;
  expect(severities(tab.read(stored), 'access-token-storage')).toEqual([]);
  expect(severities(tab.summary(), 'access-token-storage')).toEqual(['high']);
});

it('gives no A for a readable token that expired while it was watched', () => {
  const tab = new Tab();
  const stored = session({ access_token: jwt({ exp: NOW + 5 }) });
  tab.read(stored);
  tab.now += 10;
  tab.read(stored);
  expect(tab.summary()).toMatchObject({ score: 89, scoring: { ceiling: { cause: 'readable-token' } } });
});

it('keeps the personal values of a token that has gone out of the URL', () => {
  const tab = new Tab();
  tab.read(local({ id_token: jwt({ preferred_username: 'inesmora' }) }));
  tab.load(`${PAGE}bye/inesmora`);
  tab.read();
  expect(tab.summary().url).toBe(`${PAGE}bye/[personal]`);
});

describe('a token goes to another site', () => {
  const post =
    (path: string, body: object, answer: object = { ok: 1 }) =>
    (tab: Tab) =>
      tab.post(OTHER + path, body, answer);

  it.each([
    ['in a path', [(tab: Tab) => tab.send(`${OTHER}/c/${ACCESS}`)]],
    ['in a header of its own', [(tab: Tab) => tab.send(OTHER, { headers: { 'x-context': ACCESS } })]],
    ['in a recording of the state', [post('/v1/sessions', { state: TOKENS })]],
    [
      'that has issued another token',
      [post('/v1/session', {}, { sessionToken: random('chat') }), post('/api', { z: ACCESS })],
    ],
  ])('%s', (_, requests) => {
    const tab = new Tab();
    tab.signIn(TOKENS);
    tab.read(local(TOKENS));
    for (const request of requests) request(tab);
    expect(severities(tab.summary(), 'token-sent-cross-site')).toContain('medium');
  });
});
