import { isObject, type JsonObject } from '../model/json';
import { LIMITS } from '../model/limits';
import { type Place, placeOf } from '../model/places';
import type { JoseFacts, Token, TokenLocation, TokenSecret } from '../model/token';
import type { Confidence, TokenType } from '../model/vocabulary';
import { betterTyping, type Typing } from './evidence/classify';
import { type Siblings, siblingsOf } from './evidence/siblings';
import { fingerprint } from './fingerprint';
import type { Recognised } from './formats/recognised';
import type { Sighting } from './judge';
import { findPersonalValues, type PersonalValue } from './pii';
import type { Sdk } from './sdks/sdk';
import { layersOf, pathOf } from './spot';
import { claimedTimes, longestOf, storedTimes, timeFaults, type Times, timesOf } from './times';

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
const GRANTING_CLAIM = /(?:^|[/:])(?:permissions|roles?|authorities)$/;

function tokenLocation({ spot }: Sighting): TokenLocation {
  const { area, key, origin, cookie } = spot.entry;
  const location = {
    area,
    key,
    path: pathOf(spot),
    origin,
    place: placeOf(spot.entry),
    layers: layersOf(spot),
  };
  return cookie ? { ...location, cookie } : location;
}

function textOf(...values: unknown[]): string | null {
  const text = values.find((value) => typeof value === 'string');
  return text !== undefined && text.length <= MAX_TEXT ? text : null;
}

function listOf(values: unknown[], separator: RegExp): string[] {
  if (values.every((value) => value === undefined)) return [];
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

function bindingOf(claims: JsonObject, beside: Siblings, locations: TokenLocation[]): Token['binding'] {
  const confirmation = isObject(claims.cnf) ? claims.cnf : {};
  if ('x5t#S256' in confirmation) return 'mtls';
  const stored = /^(?:dpop|pop)$/i.test(textOf(beside.get('tokentype')) ?? '');
  const wrapped = locations.some(({ layers }) => layers.includes('dpop'));
  return 'jkt' in confirmation || 'jwk' in confirmation || stored || wrapped ? 'dpop' : null;
}

function timesFor(
  sightings: Sighting[],
  { type }: Typing,
  recognised: Recognised | null,
  now: number,
): Times {
  const stated = recognised?.claims
    ? claimedTimes(recognised.claims)
    : timesOf(recognised?.issuedAt ?? null, recognised?.expiresAt ?? null);
  // What an app notes beside a JWT does not change when a verifier stops taking it.
  if (stated.expiresAt !== null || (recognised?.header && recognised.claims)) return stated;
  const stored = longestOf(
    sightings.map(({ spot }) => storedTimes(type, spot, now)),
    now,
  );
  return stored.expiresAt === null && stored.lifetime === null ? stated : stored;
}

/** Each place keeps its share, so that the cut cannot drop the worst one. */
function listed(sightings: Sighting[]): Sighting[] {
  if (sightings.length <= LIMITS.locationsPerToken) return sightings;
  const perPlace = new Map<Place, number>();
  return sightings.filter(({ spot }) => {
    const place = placeOf(spot.entry);
    return (perPlace.set(place, (perPlace.get(place) ?? 0) + 1).get(place) ?? 0) <= LIMITS.locationsPerToken;
  });
}

function fieldsBeside(sightings: Sighting[]): Siblings {
  return sightings.map(({ spot }) => siblingsOf(spot)[0]).reduce((all, near) => new Map([...all, ...near]));
}

/** Permissions and roles, also under a namespace, and where Keycloak and RFC 9396 put them. */
function grantsIn(claims: JsonObject): unknown[] {
  const field = (holder: unknown, name: string): unknown => (isObject(holder) ? holder[name] : undefined);
  const { realm_access: realm, resource_access: resources, authorization_details: details } = claims;
  const grants = Object.keys(claims)
    .filter((name) => GRANTING_CLAIM.test(name))
    .map((name) => claims[name]);
  if (realm) grants.push(field(realm, 'roles'));
  return grants.concat(
    isObject(resources) ? Object.values(resources).map((api) => field(api, 'roles')) : [],
    Array.isArray(details) ? details.map((detail) => field(detail, 'type')) : [],
  );
}

function scopesOf(claims: JsonObject, beside: Siblings, type: TokenType): string[] {
  const claimed = [claims.scope, claims.scp, claims.scopes];
  if (type === 'id') return listOf(claimed, /[\s,]+/);
  const stored = ['scope', 'scopes', 'target', 'grantedscopes', 'permissions'].map((name) =>
    beside.get(name),
  );
  return listOf((claimed.some(Boolean) ? claimed : stored).concat(grantsIn(claims)), /[\s,"[\]]+/);
}

/** Makes one token of every sighting of the same value. */
export function assemble(all: [Sighting, ...Sighting[]], sdks: Sdk[], now: number): Detected {
  const typing = all.map((sighting) => sighting.typing).reduce(betterTyping);
  const { value, recognised, confidence, evidence } = all.reduce((a, b) =>
    CONFIDENCES.indexOf(b.confidence) < CONFIDENCES.indexOf(a.confidence) ? b : a,
  );
  const { type } = typing;
  const { format = 'opaque', header, claims = {}, headerJson = null, claimsJson = null } = recognised ?? {};
  const sightings = listed(all);
  const locations = sightings.map(tokenLocation);
  const beside = fieldsBeside(sightings);
  const personal = findPersonalValues(claims);
  const { issuedAt, expiresAt, lifetime } = timesFor(sightings, typing, recognised, now);
  const audience = type === 'id' ? claims.aud : null;
  const token: Token = {
    fingerprint: fingerprint(value),
    type,
    format,
    confidence,
    evidence: evidence.concat(typing.evidence),
    issuedAt,
    expiresAt,
    lifetime,
    locations,
    length: value.length,
    issuer: textOf(claims.iss, header?.iss, beside.get('issuer')),
    clientId: textOf(
      claims.client_id,
      claims.azp,
      claims.cid,
      claims.appid,
      audience,
      beside.get('clientid'),
    ),
    audiences: listOf([claims.aud ?? beside.get('audience')], /\s+/),
    scopes: scopesOf(claims, beside, type),
    binding: type === 'id' ? null : bindingOf(claims, beside, locations),
    pii: personal.map(({ category, path }) => ({ category, path })),
    jose: recognised && joseFacts(recognised, now),
    sdk: sdks.find(({ key }) => locations.some((location) => key.test(location.key)))?.name ?? null,
  };
  return { token, typing, secret: { value, headerJson, claimsJson }, personal };
}
