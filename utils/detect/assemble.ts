import { isObject, type JsonObject } from '../model/json';
import { LIMITS } from '../model/limits';
import type { JoseFacts, Token, TokenLocation, TokenSecret } from '../model/token';
import type { Confidence, Place } from '../model/vocabulary';
import type { Entry } from './entries';
import { betterTyping, type Typing } from './evidence/classify';
import { type Siblings, siblingsOf } from './evidence/siblings';
import { fingerprint } from './fingerprint';
import type { Recognised } from './formats/recognised';
import { locationOf, type Sighting } from './judge';
import { findPersonalValues, type PersonalValue } from './pii';
import type { Sdk } from './sdks/sdk';
import { layersOf } from './spot';
import { claimedTimes, storedTimes, timeFaults, type Times, timesOf } from './times';

/** A token with all that must stay in memory. */
export interface Detected {
  token: Token;
  typing: Typing;
  secret: TokenSecret;
  personal: PersonalValue[];
}

const CONFIDENCES: Confidence[] = ['high', 'medium', 'low'];
const MAX_LISTED = 200;
const MAX_TEXT = 200;

function placeOf({ area, cookie }: Entry): Place {
  if (area === 'cookie') return cookie?.httpOnly ? 'httpOnlyCookie' : 'readableCookie';
  return area === 'indexedDB' || area === 'cacheStorage' ? 'database' : area;
}

function tokenLocation({ spot }: Sighting): TokenLocation {
  const { cookie } = spot.entry;
  return {
    ...locationOf(spot),
    place: placeOf(spot.entry),
    layers: layersOf(spot),
    ...(cookie && { cookie }),
  };
}

function textOf(...values: unknown[]): string | null {
  const text = values.find((value) => typeof value === 'string');
  return text !== undefined && text.length <= MAX_TEXT ? text : null;
}

function listOf(values: unknown[], separator: RegExp): string[] {
  const texts = values.flat().flatMap((value) => (typeof value === 'string' ? value.split(separator) : []));
  return [...new Set(texts)].filter((text) => text !== '' && text.length <= MAX_TEXT).slice(0, MAX_LISTED);
}

function joseFacts({ header, claims, unsigned, format }: Recognised, now: number): JoseFacts | null {
  if (!header) return null;
  return {
    algorithm: textOf(header.alg) ?? '',
    unsigned: unsigned === true,
    keyHeaders: format === 'jwe' ? [] : ['jku', 'x5u', 'jwk'].filter((name) => name in header),
    hasExpiry: claims ? claimedTimes(claims).expiresAt !== null : null,
    timeFaults: claims ? timeFaults(claims, now) : [],
  };
}

function bindingOf(claims: JsonObject, beside: Siblings, layers: string[]): Token['binding'] {
  const confirmation = isObject(claims.cnf) ? claims.cnf : {};
  if ('x5t#S256' in confirmation) return 'mtls';
  const stored = /^(?:dpop|pop)$/i.test(textOf(beside.get('tokentype')) ?? '');
  return 'jkt' in confirmation || 'jwk' in confirmation || stored || layers.includes('dpop') ? 'dpop' : null;
}

function timesFor(sightings: Sighting[], { type }: Typing, recognised: Recognised | null): Times {
  const stated = recognised?.claims
    ? claimedTimes(recognised.claims)
    : timesOf(recognised?.issuedAt ?? null, recognised?.expiresAt ?? null);
  // What an app notes beside a JWT does not change when a verifier stops taking it.
  if (stated.expiresAt !== null || (recognised?.header && recognised.claims)) return stated;
  const stored = sightings.map(({ spot }) => storedTimes(type, siblingsOf(spot), spot.depth === 0));
  return stored.find(({ expiresAt, lifetime }) => expiresAt !== null || lifetime !== null) ?? stated;
}

/** Makes one token of every sighting of the same value. */
export function assemble(all: [Sighting, ...Sighting[]], sdks: Sdk[], now: number): Detected {
  const typing = all.map((sighting) => sighting.typing).reduce(betterTyping);
  const best = all.reduce((a, b) =>
    CONFIDENCES.indexOf(b.confidence) < CONFIDENCES.indexOf(a.confidence) ? b : a,
  );
  const { value, recognised } = best;
  const perPlace = new Map<Place, number>();
  // Each place keeps its share, so that the cut cannot drop the worst one.
  const sightings = all.filter(({ spot }) => {
    const place = placeOf(spot.entry);
    return (perPlace.set(place, (perPlace.get(place) ?? 0) + 1).get(place) ?? 0) <= LIMITS.locationsPerToken;
  });
  const locations = sightings.map(tokenLocation);
  const claims = recognised?.claims ?? {};
  const beside: Siblings = new Map(sightings.flatMap(({ spot }) => [...siblingsOf(spot)[0]]));
  const claimedScopes = listOf([claims.scope, claims.scp, claims.scopes, claims.permissions], /[\s,]+/);
  const storedScopes = ['scope', 'scopes', 'target', 'grantedscopes'].map((name) => beside.get(name));
  const personal = findPersonalValues(claims);
  const token: Token = {
    fingerprint: fingerprint(value),
    type: typing.type,
    format: recognised?.format ?? 'opaque',
    confidence: best.confidence,
    evidence: [...best.evidence, typing.evidence],
    ...timesFor(sightings, typing, recognised),
    locations,
    length: value.length,
    issuer: textOf(claims.iss, recognised?.header?.iss, beside.get('issuer')),
    clientId: textOf(
      claims.client_id,
      claims.azp,
      claims.cid,
      claims.appid,
      typing.type === 'id' ? claims.aud : null,
      beside.get('clientid'),
    ),
    audiences: listOf([claims.aud ?? beside.get('audience')], /\s+/),
    scopes:
      claimedScopes.length > 0 || typing.type === 'id' ? claimedScopes : listOf(storedScopes, /[\s,"[\]]+/),
    binding:
      typing.type === 'id'
        ? null
        : bindingOf(
            claims,
            beside,
            locations.flatMap(({ layers }) => layers),
          ),
    pii: personal.map(({ category, path }) => ({ category, path })),
    jose: recognised && joseFacts(recognised, now),
    sdk: sdks.find(({ key }) => locations.some((location) => key.test(location.key)))?.name ?? null,
  };
  const secret = {
    value,
    headerJson: recognised?.headerJson ?? null,
    claimsJson: recognised?.claimsJson ?? null,
  };
  return { token, typing, secret, personal };
}
