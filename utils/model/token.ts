import type { Area, Confidence, Place, TokenType } from './vocabulary';

/** All that is known about one credential, except its value and its personal values. Times are Unix seconds. */
export interface Token {
  /** Hex SHA-256 of the token itself, with wrappers and scheme removed. */
  fingerprint: string;
  type: TokenType;
  /** `jwt`, `jwe`, `sd-jwt`, `paseto`, `fernet`, `iron`, `signed-cookie` or `opaque`. */
  format: string;
  confidence: Confidence;
  /** Why it is a token, and why this type. */
  evidence: string[];
  expiresAt: number | null;
  issuedAt: number | null;
  /** Seconds from issue to expiry, when stated. */
  lifetime: number | null;
  locations: TokenLocation[];
  length: number;
  /** For an opaque session token: the most randomness that its length and alphabet allow. */
  maxBits?: number;
  issuer: string | null;
  clientId: string | null;
  audiences: string[];
  /** With its permissions and roles. */
  scopes: string[];
  /** How the token is tied to its holder, if it is. */
  binding: 'dpop' | 'mtls' | null;
  pii: PersonalClaim[];
  /** Present when the token has a readable JOSE header. */
  jose: JoseFacts | null;
  /** The SDK that stored it, when one is recognised. */
  sdk: string | null;
  /** Set when only a worker was seen to use it, and the browser says which kind. */
  heldBy?: 'worker' | 'service-worker';
}

export interface JoseFacts {
  algorithm: string;
  unsigned: boolean;
  /** Those of `jku`, `x5u` and `jwk` that the header has. */
  keyHeaders: string[];
  /** Null when the claims cannot be read. */
  hasExpiry: boolean | null;
  timeFaults: ('exp-in-milliseconds' | 'not-a-number' | 'issued-in-future')[];
}

/** Where something was found. Tokens and personal values in these texts are replaced. */
export interface Location {
  area: Area;
  /** The storage key, a cookie's name without its chunk suffix, or `database/store/key`. */
  key: string;
  /** The way to it inside the value, such as `body.tokens[0].value`. Empty for the whole value. */
  path: string;
  origin: string;
}

export interface TokenLocation extends Location {
  place: Place;
  /** The encodings around the token, outermost first. */
  layers: string[];
  cookie?: CookieAttributes;
  /** The other types that the token's copies give it, where they disagree. It is judged as these too. */
  alsoJudgedAs?: TokenType[];
  /** The app notes beside this copy that it has expired, although another copy may be live. */
  markedExpired?: boolean;
}

export interface CookieAttributes {
  domain: string;
  path: string;
  expiresAt: number | null;
  httpOnly: boolean;
  secure: boolean;
  sameSite: 'Strict' | 'Lax' | 'None' | null;
  /** The source could not show it, so null does not mean that it is unset. */
  sameSiteUnknown?: boolean;
  partitioned: boolean;
  /** Bytes of name and value, for the largest part when the cookie is split. */
  size: number;
  parts: number;
}

export type PiiCategory =
  | 'name'
  | 'email'
  | 'username'
  | 'phone'
  | 'address'
  | 'demographics'
  | 'online-presence'
  | 'network'
  | 'government'
  | 'financial'
  | 'health';

export interface PersonalClaim {
  category: PiiCategory;
  /** The claim's path, written like a location's. */
  path: string;
}

/** Shaped or named like a token, but no user credential. Never scored. */
export interface LookAlike {
  kind: string;
  reason: string;
  location: Location;
}

/** The part of a token that lives in memory only, for the panel to show on request. */
export interface TokenSecret {
  value: string;
  /** JSON text as the token has it, so that big integers stay exact. */
  headerJson: string | null;
  claimsJson: string | null;
}
