import type { Gap } from '../model/snapshot';
import type { Location, Token } from '../model/token';
import type { Detection } from '.';
import { createRedactor, type Redact } from './redact';

export function redactorFor(detections: Detection[], otherTokens: string[] = []): Redact {
  const detected = detections.flatMap((detection) => detection.detected);
  return createRedactor({
    tokens: [
      ...otherTokens,
      ...detected.map(({ secret }) => secret.value),
      ...detections.flatMap(({ wrappedKeys }) => wrappedKeys),
    ],
    personal: [...detected, ...detections].flatMap(({ personal }) => personal.map(({ value }) => value)),
  });
}

function redactLocation<T extends Location>(location: T, redact: Redact): T {
  return { ...location, key: redact(location.key), path: redact(location.path) };
}

function redactToken(token: Token, redact: Redact): Token {
  return {
    ...token,
    locations: token.locations.map((location) => {
      const { cookie } = location;
      const redacted = redactLocation(location, redact);
      return cookie ? { ...redacted, cookie: { ...cookie, path: redact(cookie.path) } } : redacted;
    }),
    issuer: token.issuer && redact(token.issuer),
    clientId: token.clientId && redact(token.clientId),
    audiences: token.audiences.map(redact),
    scopes: token.scopes.map(redact),
    pii: token.pii.map(({ category, path }) => ({ category, path: redact(path) })),
    jose: token.jose && { ...token.jose, algorithm: redact(token.jose.algorithm) },
  };
}

function redactGap(gap: Gap, redact: Redact): Gap {
  return gap.key === undefined ? gap : { ...gap, key: redact(gap.key) };
}

/** Cleans every text of the page's that can reach a report. The secrets beside each token stay. */
export function redactDetection(detection: Detection, redact: Redact): Detection {
  const located = <T extends { location: Location }>(item: T): T => ({
    ...item,
    location: redactLocation(item.location, redact),
  });
  return {
    ...detection,
    detected: detection.detected.map((found) => ({ ...found, token: redactToken(found.token, redact) })),
    hazards: detection.hazards.map(located),
    lookAlikes: detection.lookAlikes.map(located),
    gaps: detection.gaps.map((gap) => redactGap(gap, redact)),
  };
}
