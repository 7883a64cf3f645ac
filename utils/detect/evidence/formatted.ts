import { isObject, type JsonObject } from '../../model/json';
import type { Recognised } from '../formats/recognised';
import { layersOf, type Spot } from '../spot';
import { statedType, typeByClaims } from './classify';
import { isForOneAction, isInSingleUseLink } from './links';
import type { LookAlikeKind } from './look-alikes';
import { flatten } from './names';
import { type Verdict, weighOpaque } from './opaque';

const NAMES_USER =
  /^(?:sub|uid|oid|sid|upn|scp|scope|email|login|user\w*|\w*userid|accountid|sessionid)$|nameidentifier$/;
const LOOK_ALIKE_CLAIMS: [LookAlikeKind, RegExp][] = [
  ['attestation', /^(?:fid|projectnumber|installationid)$/],
  ['licence', /^(?:licen[cs]e\w*|features|distributionchannel|licensedhosts)$/],
  ['resource', /^(?:url|file|path|bucket|cartid|orderid)$/],
  ['cursor', /^(?:cursor|offset|after|page)$/],
  ['csrf', /^(?:csrf\w*|xsrf\w*)$/],
];
/** A name this clear outweighs a `sub` claim, which these tokens may have too. */
const DECISIVE: LookAlikeKind[] = ['csrf', 'captcha', 'consent', 'licence', 'attestation', 'login-state'];

/** Server SDKs seal the state of a sign-in that is under way just as they seal the session. */
const SIGN_IN_ATTEMPT = /(?:^|[._-])(?:txn|transaction)(?:$|[._-])|^[\w-]*auth(?:js)?\.(?:state|challenge)$/i;
/** One cookie for each attempt, or one that is named for the protocol. */
const STATE_COOKIE = /(?:^|[._-])state[._-][\w-]{16,}$|(?:oidc|openidc?|oauth2?)[._-]?state$/i;

/** A signature makes the user's name a credential. Phoenix names its session `_app_key`. */
const SIGN_IN_COOKIE = /^(?:current_?)?user(?:_?(?:name|id))?(?:$|-)|^_\w+_key$/i;

export function namesUser(claims: JsonObject | null | undefined): boolean {
  return Object.keys(claims ?? {}).some((name) => NAMES_USER.test(flatten(name)));
}

/** Many apps call the user `id`, or wrap the user in `data`. That counts where the name says token too, outside a link. */
function hintsAtUser(spot: Spot, claims: JsonObject): boolean {
  const inLink = spot.entry.area === 'url' || layersOf(spot).some((layer) => /^(?:query|text)$/.test(layer));
  if (inLink || spot.subject.meaning.role === 'none' || claims.role === 'anon') return false;
  return Object.entries(claims).some(
    ([name, value]) =>
      /^(?:id|identity|roles?)$/.test(flatten(name)) || (isObject(value) && namesUser(value)),
  );
}

function lookAlikeByClaims(claims: JsonObject): LookAlikeKind | null {
  const names = Object.keys(claims).map(flatten);
  if (names.some((name) => NAMES_USER.test(name))) return null;
  if (claims.role === 'anon') return 'public-key';
  return LOOK_ALIKE_CLAIMS.find(([, pattern]) => names.some((name) => pattern.test(name)))?.[0] ?? null;
}

function protocolPart({ entry: { area, key } }: Spot, { header }: Recognised): LookAlikeKind | null {
  const type = typeof header?.typ === 'string' ? header.typ : '';
  if (/^(?:application\/)?(?:dpop|logout|kb|secevent|oauth-authz-req)\+jwt$/i.test(type)) return 'protocol';
  if (area !== 'url' || !/^(?:id_token_hint|code|state|request)$/.test(key)) return null;
  return key === 'id_token_hint' ? 'login-hint' : 'login-state';
}

function lookAlikeOf(spot: Spot, recognised: Recognised): LookAlikeKind | null {
  const { claims } = recognised;
  const { role, lookAlike } = spot.subject.meaning;
  const inProtocol = protocolPart(spot, recognised);
  if (inProtocol) return inProtocol;
  if (statedType(recognised)) return null;
  const { key, cookie } = spot.entry;
  const isAttempt = SIGN_IN_ATTEMPT.test(key) || (cookie !== undefined && STATE_COOKIE.test(key));
  if (spot.depth === 0 && isAttempt && !namesUser(claims)) return 'login-state';
  if (lookAlike && DECISIVE.includes(lookAlike)) return lookAlike;
  const byClaims = claims && !hintsAtUser(spot, claims) ? lookAlikeByClaims(claims) : null;
  if (byClaims)
    return role === 'credential' && byClaims !== 'public-key' && byClaims !== 'attestation' ? null : byClaims;
  return namesUser(claims) || lookAlike === 'login-hint' || lookAlike === 'token-id' ? null : lookAlike;
}

/** What the token or its name says of its type outweighs where a link leads. */
function isSingleUse(spot: Spot, text: string, recognised: Recognised): boolean {
  const { claims = {} } = recognised;
  if (spot.subject.meaning.role === 'credential' || spot.entry.cookie) return false;
  const suggested = isForOneAction(claims) || (isInSingleUseLink(spot, text) && !typeByClaims(claims));
  return suggested && !statedType(recognised);
}

/** Frameworks sign cookies of every kind, so the format is one clue among others. */
function weighSignedCookie(spot: Spot, text: string, recognised: Recognised): Verdict {
  const byName = weighOpaque(spot, text);
  if (byName && 'lookAlike' in byName) return byName;
  const names = Object.keys(recognised.claims ?? {}).map(flatten);
  if (names.length > 0 && names.every((name) => /csrf|flash|^(?:permanent|fresh)$/.test(name)))
    return { lookAlike: 'csrf' };
  const { role, topic } = spot.subject.meaning;
  const isCookie = spot.entry.cookie !== undefined && spot.depth === 0;
  const suggested =
    role === 'session' ||
    role === 'auth' ||
    topic === 'auth' ||
    namesUser(recognised.claims) ||
    (isCookie && (recognised.expiresAt !== undefined || SIGN_IN_COOKIE.test(spot.entry.key)));
  if (!byName && !suggested) return null;
  return {
    confidence: byName ? 'high' : 'medium',
    evidence: [`It is ${recognised.description}.`, ...(byName?.evidence ?? [])],
  };
}

/** Decides whether a value in a known format is a user's credential. */
export function weighFormatted(spot: Spot, text: string, recognised: Recognised): Verdict {
  if (!recognised.madeForTokens) return weighSignedCookie(spot, text, recognised);
  const lookAlike =
    lookAlikeOf(spot, recognised) ?? (isSingleUse(spot, text, recognised) ? 'resource' : null);
  if (lookAlike) return { lookAlike };
  const named = spot.subject.meaning.role !== 'none';
  return {
    confidence: recognised.claims || named ? 'high' : 'medium',
    evidence: [`It is ${recognised.description}.`],
  };
}
