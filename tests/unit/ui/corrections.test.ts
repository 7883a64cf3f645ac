import { expect, test } from 'vitest';
import { canCorrect, markNotAToken, setTokenType } from '../../../components/live/corrections';
import { inspect } from '../../../utils/audit';
import type { Config } from '../../../utils/model/config';
import { accessToken, PERSON } from '../../support/tokens';

function locate(keys: string[], config: Config = {}) {
  const localStorage = Object.fromEntries(keys.map((key) => [key, accessToken()]));
  const snapshot = { url: 'https://app.example/', capturedAt: Date.now() / 1000, localStorage };
  return inspect(snapshot, config).report.tokens.flatMap(({ locations }) => locations);
}

test.each(['48213', '7c9e6679-7425-40de-944b-e07fc1f90ae7', '12:34', `cache:${PERSON.email}`])(
  '"not a token" on the key %s hides no other token',
  (key) => {
    const locations = locate([key]);
    expect(locations.map(canCorrect)).toEqual([true]);
    const left = locate([key, 'auth', 'app:auth'], markNotAToken({}, locations));
    expect(left.map(({ key }) => key).sort()).toEqual(['app:auth', 'auth']);
  },
);

test.each([PERSON.email, '*'])('the key %s, which no pattern can single out, cannot be corrected', (key) => {
  expect(locate([key]).map(canCorrect)).toEqual([false]);
});

test("an entry's new verdict replaces its last one", () => {
  const locations = locate(['auth']);
  const config = setTokenType(
    setTokenType(markNotAToken({}, locations), locations, 'id'),
    locations,
    'refresh',
  );
  expect(config).toEqual({
    ignoredKeys: [],
    tokenKeys: [{ area: 'localStorage', key: 'auth', path: '', type: 'refresh' }],
  });
});
