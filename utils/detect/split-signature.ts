import type { Entry } from './entries';
import { recogniseJose } from './formats/jose';

const SIGNATURE_NAME = /sig(?:n|nature)?$|[._-]s$/i;
const SIGNATURE = /^[\w-]{43,1024}$/;
const SIGNED_PART = /^(ey[\w-]+\.ey[\w-]+)\.?$/;

function signedPartOf({ value, area }: Entry): string | null {
  const part = typeof value === 'string' && area !== 'url' ? SIGNED_PART.exec(value)?.[1] : undefined;
  return part && recogniseJose(part)?.unsigned === false ? part : null;
}

/**
 * Some apps let scripts read a JWT's header and claims, and keep its signature in an HttpOnly cookie. Scripts then
 * hold nothing that works, so the whole token is judged as that cookie's.
 */
export function joinSplitSignature(entries: Entry[]): Entry[] {
  const signature = entries.find(
    ({ cookie, key, value }) =>
      cookie?.httpOnly && SIGNATURE_NAME.test(key) && !key.endsWith('.sig') && SIGNATURE.test(String(value)),
  );
  const signed = signature && entries.find((entry) => signedPartOf(entry) !== null);
  if (!signed) return entries;
  const part = signedPartOf(signed);
  const whole = { ...signature, value: `${part}.${String(signature.value)}`, layer: 'split-signature' };
  return entries.flatMap((entry) =>
    entry === signature ? whole : signedPartOf(entry) === part ? [] : entry,
  );
}
