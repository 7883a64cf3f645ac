import { parseJsonObject } from '../../model/json';
import { LIMITS } from '../../model/limits';
import { base64ToBytes, base64ToText, inflateText } from '../unwrap/bytes';
import { claimsIn, type Recognised } from './recognised';

/** The first group, where there is one, is a payload that anyone can read. A leading dot means zlib. */
const SHAPES: [maker: string, shape: RegExp][] = [
  ['Express', /^s:[^\s]{8,}\.[A-Za-z0-9+/]{43}$/],
  ['ASP.NET Core', /^CfDJ8[\w-]{60,}$/],
  ['Phoenix', /^(?:SFMyNTY\.[\w-]+\.[\w-]{43}|(?:XCP|QTEyOEdDTQ)\.[\w.-]{50,})$/],
  ['Tornado', /^2\|\d+:\d+\|10:\d{10}\|\d+:[^|]+\|\d+:[\w+/=]*\|[0-9a-f]{64}$/],
  ['Flask', /^(\.eJ[\w-]+|ey[\w-]+)\.[\w-]{6,8}\.[\w-]{27,86}$/],
  ['Django', /^(\.eJ[\w-]+|ey[\w-]+):[A-Za-z0-9]{6,7}:[\w-]{27,86}$/],
  ['Rails or Rack', /^([A-Za-z0-9+/=]{16,})--[0-9a-f]{40,64}$/],
  ['Rails', /^[A-Za-z0-9+/=]{16,}--[A-Za-z0-9+/]{16}--[A-Za-z0-9+/]{22}==$/],
  ['cookie-signature', /^(eyJ[\w+/-]+={0,2})\.[\w+/-]{43}=?$/],
  ['cookie-signature', /^[\w-]{16,}\.[A-Za-z0-9+/]{43}=?$/],
];

function readPayload(payload: string): string | null {
  if (!payload.startsWith('.')) return base64ToText(payload);
  const bytes = base64ToBytes(payload.slice(1));
  return bytes && inflateText(bytes, LIMITS.tokenSize);
}

function signedBy(maker: string): Recognised {
  return {
    format: 'signed-cookie',
    description: `signed or sealed the way ${maker} does it`,
    madeForTokens: false,
  };
}

export function recogniseSignedCookie(text: string): Recognised | null {
  if (text.length < 40) return null;
  if (text.startsWith('eyJpdiI6')) {
    const fields = parseJsonObject(base64ToText(text));
    if (fields && 'value' in fields && 'mac' in fields) return signedBy('Laravel');
  }
  for (const [maker, shape] of SHAPES) {
    const match = shape.exec(text);
    if (match) return { ...signedBy(maker), ...(match[1] ? claimsIn(readPayload(match[1])) : null) };
  }
  return null;
}
