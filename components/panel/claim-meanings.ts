/** Maps, since a claim may be named `constructor`. */
export const HEADER_MEANINGS = new Map(
  Object.entries({
    alg: 'The algorithm that protects the token',
    enc: 'The cipher that encrypts the claims',
    typ: 'What kind of token it says it is',
    cty: 'The type of the content inside',
    kid: 'Which of the issuer’s keys was used',
    jku: 'A URL to fetch the key from',
    jwk: 'A key that the token brings along',
    x5u: 'A URL to fetch the certificate from',
    x5c: 'The certificate chain',
    x5t: 'The certificate’s thumbprint',
    zip: 'How the claims are compressed',
    crit: 'Headers that a verifier must understand',
  }),
);

export const CLAIM_MEANINGS = new Map(
  Object.entries({
    iss: 'Who issued the token',
    sub: 'Whom it is about',
    aud: 'Who should accept it',
    exp: 'Expires',
    nbf: 'Not valid before',
    iat: 'Issued',
    auth_time: 'The user signed in',
    updated_at: 'The profile last changed',
    jti: 'The token’s own identifier',
    azp: 'The app that it was issued to',
    client_id: 'The app that it was issued to',
    scope: 'What it allows',
    scp: 'What it allows',
    permissions: 'What it allows',
    roles: 'The user’s roles',
    role: 'The user’s role',
    groups: 'The user’s groups',
    nonce: 'Ties it to one sign-in request',
    at_hash: 'Ties it to an access token',
    c_hash: 'Ties it to an authorization code',
    sid: 'The session at the provider',
    acr: 'How strong the sign-in was',
    amr: 'How the user signed in',
    cnf: 'The key that its holder must prove to have',
    act: 'Who acts on the user’s behalf',
    token_use: 'What kind of token it says it is',
    tid: 'The user’s tenant',
    oid: 'The user’s identifier in the directory',
    email_verified: 'Whether the provider checked the address',
    locale: 'The user’s language',
  }),
);

export const TIME_CLAIMS = new Set(['exp', 'nbf', 'iat', 'auth_time', 'updated_at']);
