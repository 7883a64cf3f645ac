import { Fragment, type JSX } from 'preact';
import { areaNoun } from '../../utils/model/places';
import type { CookieAttributes, Token, TokenLocation } from '../../utils/model/token';
import { PLACE_LABELS } from '../../utils/model/vocabulary';
import { Countdown, Time, useNow } from '../views/clock';
import { capitalise, formatDuration, formatEntry, HOLDER_NAMES, plural } from '../views/format';
import { LimitedList } from '../views/limited';

export function Lifetime({ token: { issuedAt, expiresAt, jose } }: { token: Token }): JSX.Element {
  const now = useNow();
  if (expiresAt === null) {
    return <>{jose?.hasExpiry === false ? 'Never expires' : 'Not stated in the token or beside it'}</>;
  }
  const total = expiresAt - (issuedAt ?? expiresAt);
  return (
    <div class="lifetime">
      {total > 0 && (
        <>
          {formatDuration(total)} in all,
          <span class="meter" role="img" aria-label="Share of the lifetime that is left">
            <span style={{ width: `${Math.min(1, Math.max(0, (expiresAt - now) / total)) * 100}%` }} />
          </span>
        </>
      )}
      <span>
        {expiresAt > now && 'expires '}
        <Countdown expiresAt={expiresAt} />
      </span>
    </div>
  );
}

function describeCookie(cookie: CookieAttributes): string[] {
  const { domain, path, httpOnly, secure, sameSite, partitioned, size, parts } = cookie;
  return [
    domain.startsWith('.') ? `Domain=${domain}` : 'host only',
    `Path=${path}`,
    httpOnly ? 'HttpOnly' : 'not HttpOnly',
    secure ? 'Secure' : 'not Secure',
    sameSite ? `SameSite=${sameSite}` : 'no SameSite',
    ...(partitioned ? ['Partitioned'] : []),
    parts > 1 ? `${parts} parts of up to ${plural(size, 'byte')}` : plural(size, 'byte'),
  ];
}

export function Locations({ locations }: { locations: TokenLocation[] }): JSX.Element {
  return (
    <LimitedList items={locations} limit={5} class="occurrences">
      {(location) => {
        const { place, area, origin, layers, cookie } = location;
        const wrapping = layers.length > 0 ? [`inside ${layers.join(' › ').replaceAll('json', 'JSON')}`] : [];
        return (
          <li>
            {place === 'database' ? capitalise(areaNoun(area)) : PLACE_LABELS[place]}{' '}
            <code>{formatEntry(location)}</code>
            <p class="muted">
              {[origin, ...wrapping, ...(cookie ? describeCookie(cookie) : [])].join(' · ')}
              {cookie?.expiresAt === null && ' · deleted when the browser closes'}
              {cookie && cookie.expiresAt !== null && (
                <>
                  {' '}
                  · kept until <Time at={cookie.expiresAt} />
                </>
              )}
            </p>
          </li>
        );
      }}
    </LimitedList>
  );
}

/** The rows of a description list, for what is known. */
export function GrantFacts({ token }: { token: Token }): JSX.Element {
  const facts = {
    Issuer: token.issuer,
    Client: token.clientId,
    Audience: token.audiences.join(', '),
    Scopes: token.scopes.join(' '),
    'Bound by': token.binding && { dpop: 'DPoP', mtls: 'Mutual TLS' }[token.binding],
    'Stored by': token.sdk,
    'Held by': token.heldBy && `${capitalise(HOLDER_NAMES[token.heldBy])}, apart from the page’s scripts`,
  };
  return (
    <>
      {Object.entries(facts).map(
        ([name, value]) =>
          value && (
            <Fragment key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </Fragment>
          ),
      )}
    </>
  );
}
