import type { ResolvedConfig } from '../../model/config';
import type { Token } from '../../model/token';
import { severityRank, type TokenType } from '../../model/vocabulary';
import type { Hit, JudgedToken } from './rule';

/** An unknown token and a short session JWT are judged as access tokens. */
export function judgedTypeOf(
  type: TokenType,
  { format, lifetime }: Pick<Token, 'format' | 'lifetime'>,
  { thresholds }: ResolvedConfig,
): JudgedToken['judgedAs'] {
  const isShortSession =
    type === 'session' && format === 'jwt' && lifetime !== null && lifetime <= thresholds.shortSessionSeconds;
  return type === 'unknown' || isShortSession ? 'access' : type;
}

/**
 * The token, and then the token as each other type that its copies give it, with the locations where that type
 * holds. Judging them all keeps a second copy from raising the score by its name.
 */
export function asEachType(token: JudgedToken, config: ResolvedConfig): JudgedToken[] {
  const otherTypes = new Set(token.locations.flatMap(({ alsoJudgedAs = [] }) => alsoJudgedAs));
  const others = [...otherTypes].map((type) => ({
    ...token,
    judgedAs: judgedTypeOf(type, token, config),
    locations: token.locations.filter(({ alsoJudgedAs }) => alsoJudgedAs?.includes(type)),
  }));
  return [token, ...others.filter(({ judgedAs }) => judgedAs !== token.judgedAs)];
}

const worstRank = (hits: Hit[]): number =>
  Math.max(-1, ...hits.map(({ severity }) => severityRank(severity)));

/** For each token, what a check says about the type that fares worst. */
export function checkEachType(
  tokens: JudgedToken[],
  config: ResolvedConfig,
  check: (token: JudgedToken) => Hit[],
): Hit[] {
  return tokens.flatMap((token) =>
    token.locations.length < 2
      ? check(token)
      : asEachType(token, config)
          .map(check)
          .reduce((worst, hits) => (worstRank(hits) > worstRank(worst) ? hits : worst)),
  );
}
