import { base64ToBytes, bytesToText } from '../unwrap/bytes';
import { claimsIn, type Recognised } from './recognised';

const PASETO_SIGNATURE_BYTES: Record<string, number> = { v1: 256, v2: 64, v3: 96, v4: 64 };

function paseto(text: string): Recognised | null {
  const [, version = '', purpose, body = ''] =
    /^(v[1-4])\.(local|public)\.([\w-]{43,})(?:\.[\w-]+)?$/.exec(text) ?? [];
  const bytes = purpose && base64ToBytes(body);
  if (!bytes) return null;
  const message =
    purpose === 'public' ? bytesToText(bytes.subarray(0, -(PASETO_SIGNATURE_BYTES[version] ?? 0))) : null;
  return {
    format: 'paseto',
    description: `a ${version}.${purpose} PASETO`,
    madeForTokens: true,
    ...claimsIn(message),
  };
}

/** A version byte, a 64-bit time, a 16-byte IV, whole AES blocks and a 32-byte MAC. */
function fernet(text: string): Recognised | null {
  const bytes = /^gAAAAA[\w-]+={0,2}$/.test(text) ? base64ToBytes(text) : null;
  if (!bytes || bytes.length < 73 || (bytes.length - 57) % 16 !== 0) return null;
  const issuedAt = new DataView(bytes.buffer).getUint32(5);
  return { format: 'fernet', description: 'a Fernet token', madeForTokens: true, issuedAt };
}

function iron(text: string): Recognised | null {
  const fields = /^Fe26\.2\*[\w*~-]+$/.test(text) ? text.split('*') : [];
  if (fields.length !== 8) return null;
  const expiresAt = Math.floor(Number(fields[5]) / 1000) || undefined;
  return { format: 'iron', description: 'an Iron seal', madeForTokens: true, expiresAt };
}

/** An IV, the ciphertext, the start and the duration in milliseconds, and a MAC. */
function clientSession(text: string): Recognised | null {
  const [, start, duration] = /^[\w-]{22}\.[\w-]{22,}\.(\d{13})\.(\d{1,13})\.[\w-]{22,86}$/.exec(text) ?? [];
  if (!start) return null;
  const issuedAt = Math.floor(Number(start) / 1000);
  const expiresAt = issuedAt + Math.floor(Number(duration) / 1000);
  return {
    format: 'signed-cookie',
    description: 'a session sealed by client-sessions',
    madeForTokens: false,
    issuedAt,
    expiresAt,
  };
}

export function recogniseSealed(text: string): Recognised | null {
  return paseto(text) ?? fernet(text) ?? iron(text) ?? clientSession(text);
}
