/** Maps, since a claim may be named `constructor`. */
export const HEADER_MEANINGS = new Map(
  Object.entries({
    alg: 'Algorithm',
    enc: 'The cipher that encrypts the claims',
    typ: 'Token type',
    cty: 'The type of the content inside',
    kid: 'Key ID (which of the issuer’s keys)',
    jku: 'A URL to fetch the key from',
    jwk: 'A public key, embedded in the token',
    x5u: 'A URL to fetch the certificate from',
    x5c: 'The certificate chain',
    x5t: 'The certificate’s thumbprint',
    zip: 'How the claims are compressed',
    crit: 'Headers that a verifier must understand',
  }),
);

export const CLAIM_MEANINGS = new Map(
  Object.entries({
    iss: 'Issuer',
    sub: 'Subject (the user)',
    aud: 'Audience (who should accept it)',
    exp: 'Expires',
    nbf: 'Not valid before',
    iat: 'Issued',
    auth_time: 'The user signed in',
    updated_at: 'The profile last changed',
    jti: 'Token ID',
    azp: 'Client (the app that it was issued to)',
    client_id: 'Client (the app that it was issued to)',
    scope: 'Scopes (what it allows)',
    scp: 'Scopes (what it allows)',
    permissions: 'Permissions',
    roles: 'The user’s roles',
    role: 'The user’s role',
    groups: 'The user’s groups',
    nonce: 'Ties it to one sign-in request',
    at_hash: 'Ties it to an access token',
    c_hash: 'Ties it to an authorization code',
    sid: 'Session ID at the provider',
    acr: 'How strong the sign-in was',
    amr: 'How the user signed in',
    cnf: 'Confirmation (the key that it is bound to)',
    act: 'Who acts on the user’s behalf',
    token_use: 'Token type',
    tid: 'The user’s tenant',
    oid: 'The user’s identifier in the directory',
    email_verified: 'Whether the provider checked the address',
    locale: 'The user’s language',
  }),
);

export const TIME_CLAIMS = new Set(['exp', 'nbf', 'iat', 'auth_time', 'updated_at']);
