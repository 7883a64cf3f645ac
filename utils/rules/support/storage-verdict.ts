import { SDKS } from '../../detect/sdks';
import { SEVERITIES, severityRank } from '../../model/vocabulary';
import { entriesOf } from './exposure';
import { betterPlace, matrixSeverity } from '../matrix';
import { aToken, placeName } from './phrases';
import type { Facts, Hit, JudgedToken } from './rule';

/** Binding helps only while the key cannot be carried off with the token. */
function isSafelyBound({ binding }: JudgedToken, { hazards }: Facts): boolean {
  if (binding !== 'dpop') return binding === 'mtls';
  return hazards.some(({ kind }) => kind === 'locked-key') && !hazards.some(({ kind }) => kind === 'key');
}

function mitigation(token: JudgedToken, facts: Facts): string | null {
  if (token.judgedAs !== 'refresh' || facts.config.profile !== 'spa') return null;
  if (token.track?.rotation === 'rotates') return 'It was seen to rotate, which limits the harm.';
  return isSafelyBound(token, facts)
    ? 'It is bound to a key that cannot be exported, which limits the harm.'
    : null;
}

/** What the storage matrix says about each token of one type. */
export function storageVerdicts(type: JudgedToken['judgedAs'], facts: Facts): Hit[] {
  const { profile } = facts.config;
  const advice = betterPlace(profile, type);
  return [...facts.tokens, ...facts.onceLive]
    .filter(({ judgedAs }) => judgedAs === type)
    .flatMap((token) => {
      const sdk = token.sdk && SDKS.find(({ name }) => name === token.sdk);
      const fix = sdk ? `${advice} With ${sdk.name}: ${sdk.fix}` : advice;
      const eased = mitigation(token, facts);
      const note = eased ?? (token.type === type ? null : 'It is judged as an access token.');
      return entriesOf(token).flatMap((location) => {
        const severity = matrixSeverity(profile, type, location.place);
        if (!severity) return [];
        return {
          token,
          location,
          severity: (eased && SEVERITIES[severityRank(severity) - 1]) || severity,
          message: `${aToken(token)} is kept in ${placeName(location)}.${note ? ` ${note}` : ''}`,
          fix,
        };
      });
    });
}
