import type { Suppression } from '../model/config';
import { generalise, matchesEntry } from '../model/pattern';
import type { Finding } from '../model/report';
import type { Location, TokenLocation } from '../model/token';
import { PLACES, severityRank } from '../model/vocabulary';
import { RULES } from '../rules';
import type { Facts, Hit, Rule } from '../rules/support/rule';

function worstLocation(locations: TokenLocation[]): TokenLocation | undefined {
  return locations.reduce<TokenLocation | undefined>(
    (worst, location) =>
      !worst || PLACES.indexOf(location.place) > PLACES.indexOf(worst.place) ? location : worst,
    undefined,
  );
}

/** A finding about no one entry is suppressed only by a suppression that names none. */
function suppresses(suppression: Suppression, id: string, location: Location | undefined): boolean {
  const { rule, key, path, area, origin } = suppression;
  if (rule !== id) return false;
  return location ? matchesEntry(suppression, location) : (key ?? path ?? area ?? origin) === undefined;
}

/** Runs every rule. Worst first, with the suppressed ones last. */
export function runRules(facts: Facts): Finding[] {
  const described = new Map<Location, { location: Location; identity: string }>();
  function describe(found: Location): { location: Location; identity: string } {
    const { area, key, path, origin } = found;
    const description = described.get(found) ?? {
      location: { area, key, path, origin },
      identity: `${area}:${generalise(key)}:${generalise(path)}`,
    };
    described.set(found, description);
    return description;
  }

  function toFinding({ id, title, why, fix, references }: Rule, hit: Hit): Finding {
    const { token, severity, message, variant } = hit;
    const found = hit.location ?? (token && worstLocation(token.locations));
    const { location, identity = '' } = found ? describe(found) : {};
    const finding: Finding = {
      id: `${id}:${variant ?? ''}:${token?.type ?? ''}:${identity}`,
      rule: id,
      title,
      severity,
      message,
      why,
      fix: hit.fix ?? fix,
      references,
    };
    if (token) finding.token = token.fingerprint;
    if (location) finding.location = location;
    const accepted = facts.config.suppressions.find((suppression) => suppresses(suppression, id, location));
    if (accepted) finding.suppressed = { reason: accepted.reason };
    return finding;
  }

  const rank = ({ severity, suppressed }: Finding): number => severityRank(severity) - (suppressed ? 10 : 0);
  return RULES.flatMap((rule) => rule.check(facts).map((hit) => toFinding(rule, hit))).sort(
    (a, b) => rank(b) - rank(a),
  );
}
