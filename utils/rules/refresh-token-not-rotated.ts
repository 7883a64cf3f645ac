import type { Token } from '../model/token';
import { isReadable } from './support/exposure';
import { asvs, cwe, rfc } from './support/references';
import { defineRule } from './support/rule';

const isHandledByScripts = ({ locations }: Token): boolean => locations.some(({ area }) => area === 'memory');

export const refreshTokenNotRotated = defineRule({
  id: 'refresh-token-not-rotated',
  title: 'Refresh token is not rotated',
  firesWhen: 'A refresh succeeded, and the same readable, unbound refresh token stays in use.',
  severities: 'critical',
  why: 'A stolen copy keeps working beside the real one, and the provider has no way to notice.',
  fix: 'Turn on refresh token rotation with reuse detection at the provider, or bind the token with DPoP.',
  references: [rfc(9700, '4.14.2'), rfc(10017, '6.3.2.3'), asvs('10.4.5'), cwe(522)],
  watched: true,
  check: ({ tokens, isStorageUnseen }) =>
    tokens
      .filter(({ track, binding }) => track?.rotation === 'reused' && binding === null)
      .filter((token) => isReadable(token) || (isStorageUnseen && isHandledByScripts(token)))
      .map((token) => ({
        token,
        severity: 'critical',
        message: 'A refresh succeeded, and the same refresh token stayed in use.',
      })),
});
