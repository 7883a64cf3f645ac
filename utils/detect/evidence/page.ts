/**
 * A page's globals and markup are full of keys and signed values that are public on purpose.
 * So a value there, unless it is known from elsewhere, needs more evidence than one that the app stored.
 */
import type { Outcome, Sighting } from '../judge';
import { enclosingSubjects, isInLink, type Spot } from '../spot';
import { statedType } from './classify';
import { namesUser } from './formatted';
import { shapeOf } from './shape';
import { hasSibling, siblingsOf } from './siblings';

/** Error trackers, maps and content services call their public key `accessToken` too. */
export const CONFIGURATION = /config|settings|options|public|(?:^|[^a-z])env(?:$|[^a-z])|init\(/i;
const SIGN_IN_FIELD = /^(?:refreshtoken|idtoken|tokentype|expires\w*|user(?:id|name)?|email)$/;

function isInSignInData(spot: Spot): boolean {
  return (
    enclosingSubjects(spot)[0]?.meaning.topic === 'auth' || hasSibling(siblingsOf(spot)[0], SIGN_IN_FIELD)
  );
}

function isClearlyNamed(spot: Spot): boolean {
  const { role, type, words } = spot.subject.meaning;
  if (role !== 'credential' || (type === null && !words.some((word) => word.startsWith('auth'))))
    return false;
  if (type === 'refresh' || isInSignInData(spot)) return true;
  const names = [spot.entry.key, ...enclosingSubjects(spot).map(({ name }) => name)];
  return !isInLink(spot) && !names.some((name) => CONFIGURATION.test(name));
}

function isUserToken({ spot, value, recognised, typing }: Sighting): boolean {
  if (typing.basis === 'statement' || typing.basis === 'user') return true;
  if (!recognised) return shapeOf(value) !== 'plain' && isClearlyNamed(spot);
  if (statedType(recognised) || isClearlyNamed(spot)) return true;
  if (!namesUser(recognised.claims)) return false;
  return typing.basis === 'claims' || (isInLink(spot) ? spot.subject.meaning.role === 'credential' : true);
}

/** Drops what would count in storage, but is not clear enough in the page. */
export function keepIfClearInPage(outcome: Outcome | null): Outcome | null {
  return outcome && 'sighting' in outcome && !isUserToken(outcome.sighting) ? null : outcome;
}
