import type { Config, EntryPattern } from '../../utils/model/config';
import { matchesEntry, patternFor } from '../../utils/model/pattern';
import type { Finding } from '../../utils/model/report';
import type { Location } from '../../utils/model/token';
import { TYPE_LABELS, type TokenType } from '../../utils/model/vocabulary';
import { maskPattern } from '../../utils/report/mask/entries';
import { maskDeclaredName } from '../../utils/report/mask/names';
import { maskSentence } from '../../utils/report/mask/urls';

export interface Correction {
  verdict: string;
  entry: Partial<EntryPattern>;
  reason?: string;
  /** The config as it would be without this correction. */
  undone: Config;
}

type EntryLists = Required<Pick<Config, 'tokenKeys' | 'ignoredKeys'>>;

const asPattern = (entry: string | EntryPattern): EntryPattern =>
  typeof entry === 'string' ? { key: entry } : entry;

/** A pattern of an earlier release may show a word that is now a tag. */
function identify(pattern: EntryPattern): string {
  const { area, key, path } = maskPattern(pattern);
  return JSON.stringify([area, key, path]);
}

const matchesAnything = ({ key, path = '' }: EntryPattern): boolean =>
  key.includes('*') && !/\p{L}/u.test(key + path);

/** A key that is all id would become `*`, and the correction would hide every token beside it. */
function narrowPatternFor(location: Location): EntryPattern {
  const pattern = patternFor(location);
  return matchesAnything(pattern) ? { ...pattern, key: location.key } : maskPattern(pattern);
}

/** False where only a token or a personal value, which is never stored, could single the entry out. */
export function canCorrect(location: Location): boolean {
  return !matchesAnything(patternFor(location)) || !/[*[]/.test(maskDeclaredName(location.key));
}

/** An entry has one verdict, so a new one replaces any earlier one. */
function startOver(config: Config, locations: Location[]): EntryLists & { patterns: EntryPattern[] } {
  const patterns = new Map(locations.map(narrowPatternFor).map((pattern) => [identify(pattern), pattern]));
  const isOther = (entry: string | EntryPattern): boolean => !patterns.has(identify(asPattern(entry)));
  return {
    patterns: [...patterns.values()],
    tokenKeys: (config.tokenKeys ?? []).filter(isOther),
    ignoredKeys: (config.ignoredKeys ?? []).filter(isOther),
  };
}

export function markNotAToken(config: Config, locations: Location[]): Config {
  const { patterns, tokenKeys, ignoredKeys } = startOver(config, locations);
  return { ...config, tokenKeys, ignoredKeys: [...patterns, ...ignoredKeys] };
}

export function setTokenType(config: Config, locations: Location[], type: TokenType): Config {
  const { patterns, tokenKeys, ignoredKeys } = startOver(config, locations);
  const typed = patterns.map((pattern) => ({ ...pattern, type }));
  return { ...config, tokenKeys: [...typed, ...tokenKeys], ignoredKeys };
}

/** Takes back each "not a token" that covers this entry. */
export function stopIgnoring(config: Config, location: Location): Config {
  const ignoredKeys = config.ignoredKeys?.filter((entry) => !matchesEntry(asPattern(entry), location));
  return { ...config, ignoredKeys };
}

/** The reason is stored and exported, so a token or an address pasted into it is taken out. */
export function acceptFinding(config: Config, { rule, location }: Finding, reason: string): Config {
  const suppression = {
    rule,
    reason: maskSentence(reason.trim()),
    ...(location && narrowPatternFor(location)),
  };
  return { ...config, suppressions: [suppression, ...(config.suppressions ?? [])] };
}

export function listCorrections(config: Config): Correction[] {
  const { ignoredKeys = [], tokenKeys = [], suppressions = [] } = config;
  return [
    ...ignoredKeys.map((entry, index) => ({
      verdict: 'Not a token',
      entry: asPattern(entry),
      undone: { ...config, ignoredKeys: ignoredKeys.toSpliced(index, 1) },
    })),
    ...tokenKeys.map((entry, index) => ({
      verdict: TYPE_LABELS[entry.type],
      entry,
      undone: { ...config, tokenKeys: tokenKeys.toSpliced(index, 1) },
    })),
    ...suppressions.map((entry, index) => ({
      verdict: `Accepted: ${entry.rule}`,
      entry,
      reason: entry.reason,
      undone: { ...config, suppressions: suppressions.toSpliced(index, 1) },
    })),
  ];
}
