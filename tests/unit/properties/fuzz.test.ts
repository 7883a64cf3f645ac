import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fingerprint } from '../../../utils/detect/fingerprint';
import { findHits, PATTERNS } from '../../../utils/detect/prefilter';
import { Brackets } from '../../../utils/detect/unwrap/brackets';
import { pruneJson } from '../../../utils/detect/unwrap/prune';
import { loadCases } from '../../corpus/cases';
import { audit, base64url, cookies, local, PAGE, readableCookie, records } from '../support/build';
import { Tab } from '../support/tab';
import { anyJwt, mixedData, runs, wrap, wrapperStack } from './arbitraries';

const REAL_VALUES: string[] = [...loadCases('corpus'), ...loadCases('libraries')]
  .flatMap(({ localStorage, cookies: jar }) => [
    ...Object.values(localStorage ?? {}),
    ...(jar ?? []).map(({ value }) => value),
  ])
  .filter((value) => value.length < 6000);

const SYNTAX = fc.constantFrom(...'"\\{}[],:.%=&~*|+-\0\ud800', '%E0', '\\u00', 'eyJ', '__proto__');
const edit = fc.tuple(fc.nat(), fc.nat(8), fc.oneof(SYNTAX, fc.string({ unit: 'binary', maxLength: 4 })));
const wrappedJwt = fc.tuple(anyJwt, wrapperStack).map(([token, stack]) => wrap(token, stack));

const damaged = fc
  .tuple(fc.oneof(fc.constantFrom(...REAL_VALUES), wrappedJwt), fc.array(edit, { maxLength: 4 }))
  .map(([text, edits]) =>
    edits.reduce((result, [at, length, insert]) => {
      const start = at % (result.length + 1);
      return result.slice(0, start) + insert + result.slice(start + length);
    }, text),
  );

const CLAIMS =
  'sub iss aud exp iat nbf scope scp cnf typ token_use email address client_id permissions alg enc zip jwk __proto__ constructor toString'.split(
    ' ',
  );
const oddObject = fc.dictionary(fc.constantFrom(...CLAIMS), fc.jsonValue({ maxDepth: 2 }));
const oddJwt = fc
  .tuple(oddObject, oddObject)
  .map(([header, claims]) => `${base64url({ alg: 'RS256', ...header })}.${base64url(claims)}.c2ln`);
const anyText = fc.oneof(damaged, oddJwt, fc.string({ unit: 'binary' }), fc.json());

/** The detector turns an exception into such a gap, so none may appear. */
const crashes = (stored) => audit(stored).gaps.filter(({ cause }) => cause === 'unreadable');

it('gives a report for any text, in any place', () => {
  const property = fc.property(anyText, (text) => {
    const stored = {
      ...local({ token: text, [text]: text }),
      ...cookies(readableCookie('session', text)),
      url: `${PAGE}#${text}`,
    };
    expect(crashes(stored)).toEqual([]);
  });
  fc.assert(property, runs(1000));
});

it('gives a report for any record', () => {
  const typed = fc.record({
    $type: fc.constantFrom('Map', 'Set', 'bytes', 'Blob', 'Date', 'CryptoKey'),
    entries: fc.jsonValue(),
    values: fc.jsonValue(),
    base64: anyText,
  });
  const property = fc.property(fc.oneof(fc.jsonValue(), typed, oddObject, mixedData), (value) => {
    expect(
      crashes(
        records({ token: value, auth: { access_token: 'kuvabomerati77', expires_at: value, scope: value } }),
      ),
    ).toEqual([]);
  });
  fc.assert(property, runs(1000));
});

it('takes any traffic', () => {
  const property = fc.property(
    anyText,
    fc.oneof(
      anyText,
      oddObject.map((fields) => JSON.stringify({ ...fields, grant_type: fields })),
    ),
    (text, body) => {
      const tab = new Tab();
      tab.request(`${PAGE}?${text}`, text, text);
      const answer = { body: text, setCookies: [text], headers: { 'content-security-policy': text } };
      tab.fetch('/login', { body, cookies: text, headers: { 'x-key': text } }, answer);
      tab.fetch('/', { kind: 'document', body: text }, { ...answer, status: 303, redirectTo: text });
      tab.see({ kind: 'read', origin: PAGE, area: 'cookie', key: text, script: text });
      expect(tab.read({}, { metaPolicies: [text] }).status).not.toBe('error');
    },
  );
  fc.assert(property, runs(500));
});

it('searches as the regular expressions do', () => {
  const plainHits = (text: string) =>
    PATTERNS.flatMap((source) =>
      [...text.matchAll(new RegExp(`(?=${source})`, 'g'))].map(({ index }) => index),
    );
  // The search reads 16,384 characters at a time.
  const lead = fc.tuple(fc.constantFrom(' ', 'é'), fc.constantFrom(0, 16_370), fc.nat(20));
  const property = fc.property(
    lead,
    fc.oneof(
      anyText,
      mixedData.map((data) => JSON.stringify(data)),
    ),
    ([filler, length, more], text) => {
      const whole = `${filler.repeat(length + more)}"${text}`;
      expect(findHits(whole)).toEqual(plainHits(whole).sort((a, b) => a - b));
    },
  );
  fc.assert(property, runs(500));
});

it('finds the end of a container, whatever its strings hold', () => {
  const text = fc.string({ unit: fc.constantFrom(...'"\\[]{},: a') });
  const { container } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, text, fc.nat(), tie('container')),
    container: fc.oneof(
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(text, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const property = fc.property(container, text, fc.nat(1), (value, after, indent) => {
    const inner = JSON.stringify(value, null, indent);
    const json = `[${inner},${JSON.stringify(after)},{}]`;
    const brackets = new Brackets(json);
    expect(brackets.endOfContainer(1, inner.length)).toBe(-1);
    expect(brackets.endOfContainer(1, json.length)).toBe(inner.length);
  });
  fc.assert(property, runs(500));
});

it('prunes valid JSON to valid JSON', () => {
  const property = fc.property(fc.oneof(fc.jsonValue(), mixedData), fc.nat(2), (value, indent) => {
    const json = JSON.stringify([1, 2, value, value], null, indent);
    expect(JSON.parse(pruneJson(json, findHits(json), 64))).toHaveLength(4);
  });
  fc.assert(property, runs(500));
});

it('fingerprints as SHA-256 does, whatever was hashed before', () => {
  // Long texts take another path than those that fit the shared buffer.
  const text = fc.tuple(fc.oneof(fc.string({ unit: 'binary' }), SYNTAX), fc.constantFrom(1, 50, 3000));
  const property = fc.property(text, ([part, count]) => {
    const whole = part.repeat(count);
    expect(fingerprint(whole)).toBe(createHash('sha256').update(whole).digest('hex'));
  });
  fc.assert(property, runs(300));
});
