// Runs the detector on the parts of a request or a response.
import { detect } from '../detect';
import type { Detected } from '../detect/assemble';
import type { Entry } from '../detect/entries';
import { betterTyping, type Typing } from '../detect/evidence/classify';
import { redactDetection, redactorFor } from '../detect/redact-detection';
import { resolveConfig } from '../model/config';
import { knownTokensOf, type Scope } from './state';

const DEFAULTS = resolveConfig({});

export function findTokens({ state, page, at }: Scope, entries: Entry[]): Detected[] {
  if (entries.length === 0) return [];
  const found = detect(entries, {
    now: at,
    config: DEFAULTS,
    knownTokens: knownTokensOf(page.tracks, state),
  });
  found.passwords.push(...state.passwords.keys());
  const { detected } = found.detected.length === 0 ? found : redactDetection(found, redactorFor([found]));
  return detected.filter(({ secret }) => !state.passwords.has(secret.value));
}

function labelled(found: Detected[], label: string): Detected[] {
  for (const { token } of found) for (const location of token.locations) location.key = label;
  return found;
}

/** Finds the tokens in a header or a body. `name` is evidence, and `label` is what the report shows as the key. */
export function findInMessage(scope: Scope, name: string, value: unknown, label: string): Detected[] {
  return labelled(
    findTokens(scope, [{ area: 'memory', key: name, origin: scope.page.origin, value }]),
    label,
  );
}

/** Describes an entry's whole value as a token, which its behaviour has shown it to be. */
export function asToken({ at }: Scope, entry: Entry, typing: Typing, evidence: string): Detected | undefined {
  const config = { ...DEFAULTS, tokenKeys: [{ key: '*', type: typing.type }] };
  const [found] = detect([entry], { now: at, config }).detected;
  return found && { ...found, typing, token: { ...found.token, evidence: [evidence, typing.evidence] } };
}

export function retype(found: Detected, typing: Typing): Detected {
  const better = betterTyping(found.typing, typing);
  const evidence = [...found.token.evidence.slice(0, -1), better.evidence];
  return { ...found, typing: better, token: { ...found.token, type: better.type, evidence } };
}
