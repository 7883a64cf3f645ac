import { type JsonObject, parseJsonObject } from '../../model/json';

/** What a value says about itself. No signature is checked. */
export interface Recognised {
  format: string;
  /** Finishes the sentence "It is ...". */
  description: string;
  /** The format is made for credentials. Frameworks sign and seal other cookies too. */
  madeForTokens: boolean;
  header?: JsonObject;
  headerJson?: string;
  claims?: JsonObject;
  claimsJson?: string;
  unsigned?: boolean;
  issuedAt?: number;
  expiresAt?: number;
  /** A limit that kept the claims from being read. */
  limit?: string;
}

export function claimsIn(json: string | null): Pick<Recognised, 'claims' | 'claimsJson'> | null {
  const claims = parseJsonObject(json);
  return json && claims ? { claims, claimsJson: json } : null;
}
