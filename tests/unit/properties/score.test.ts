import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PROFILES } from '../../../utils/model/vocabulary';
import { audit, cookie, DAY, HOUR, jwt, local, NOW, random, readableCookie, records } from '../support/build';
import { runs } from './arbitraries';

/** Best first. */
const PLACES = ['httpOnly', 'sessionStorage', 'localStorage', 'indexedDB', 'readableCookie'] as const;

const claims = fc.record(
  {
    exp: fc.constantFrom(NOW - 1, NOW + 60, NOW + 2 * HOUR, NOW + 400 * DAY),
    email: fc.constant('ines@example.com'),
    scope: fc.constantFrom('read', 'admin', '*'),
    jti: fc.nat(),
  },
  { requiredKeys: ['jti'] },
);

const held = fc.record({
  name: fc.constantFrom('id_token', 'access_token', 'refresh_token', 'session_token'),
  value: fc.oneof(
    claims.map((some) => jwt(some)),
    fc.nat().map((seed) => random(String(seed))),
  ),
  place: fc.nat(PLACES.length - 1),
});

const page = fc.uniqueArray(held, { minLength: 1, maxLength: 5, selector: ({ value }) => value });
const profile = fc.constantFrom(...PROFILES);

function report(tokens: any[], profileName) {
  const inPlace = (wanted: string) =>
    tokens.flatMap(({ name, value, place }, index) =>
      PLACES[place] === wanted ? [[`app${index}.${name}`, value] as [string, string]] : [],
    );
  const stored = {
    localStorage: Object.fromEntries(inPlace('localStorage')),
    sessionStorage: Object.fromEntries(inPlace('sessionStorage')),
    ...records(Object.fromEntries(inPlace('indexedDB'))),
    cookies: [
      ...inPlace('httpOnly').map((pair) => cookie(...pair)),
      ...inPlace('readableCookie').map((pair) => readableCookie(...pair)),
    ],
  };
  return audit(stored, { profile: profileName });
}

const score = (tokens, profileName) => report(tokens, profileName).score!;

it('never rises for a second copy of a token', () => {
  const property = fc.property(page, profile, fc.nat(PLACES.length - 1), (tokens, name, place) => {
    expect(score([...tokens, { ...tokens[0], place }], name)).toBeLessThanOrEqual(score(tokens, name));
  });
  fc.assert(property, runs(500));
});

it('never rises for a copy with another expiry beside it', () => {
  const expiry = fc.constantFrom(undefined, NOW - DAY, NOW + 60, NOW + 400 * DAY);
  const name = fc.constantFrom('access_token', 'refresh_token');
  const property = fc.property(
    name,
    expiry,
    expiry,
    fc.constantFrom('a', 'z'),
    (field, first, second, key) => {
      const copy = (at) => ({ [field]: random('copy'), [`${field}_expires_at`]: at });
      const alone = audit(local({ m: copy(first) })).score!;
      expect(audit(local({ [key]: copy(second), m: copy(first) })).score).toBeLessThanOrEqual(alone);
    },
  );
  fc.assert(property, runs(200));
});

it('never falls when a token moves to a better place', () => {
  const property = fc.property(page, profile, fc.nat(PLACES.length - 1), ([first, ...rest], name, place) => {
    const moved = { ...first, place: Math.min(place, first!.place) };
    expect(score([moved, ...rest], name)).toBeGreaterThanOrEqual(score([first, ...rest], name));
  });
  fc.assert(property, runs(500));
});

it('is best under spa, follows its own arithmetic, and gives no A above low', () => {
  const property = fc.property(page, profile, (tokens, name) => {
    const { score: points, grade, scoring, findings } = report(tokens, name);
    const left = scoring!.deductions.reduce((total, deduction) => total - deduction.points, 100);
    expect(points).toBe(Math.max(0, Math.min(left, scoring!.ceiling?.score ?? 100)));
    expect(points).toBeLessThanOrEqual(score(tokens, 'spa'));
    if (findings.some(({ severity }) => severity !== 'low' && severity !== 'info'))
      expect(grade).not.toBe('A');
  });
  fc.assert(property, runs(500));
});
