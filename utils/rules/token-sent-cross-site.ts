import { areOneProvider } from '../detect/vendors';
import { siteOfHost } from '../model/site';
import { aToken } from './support/phrases';
import { asvs, cwe, rfc } from './support/references';
import { defineRule, type Facts, type Hit, type JudgedToken } from './support/rule';
import { hostOf, isAllowedSite } from './support/sites';

const VIA = {
  header: 'an Authorization header',
  'other-header': 'a header',
  url: 'a URL',
  body: 'the body of a request',
  message: 'a postMessage',
};

function straysOf(token: JudgedToken, { url, config, site }: Facts): Hit[] {
  const audiences = token.audiences.flatMap((audience) => hostOf(audience) ?? []);
  const expected = [
    ...audiences,
    ...(token.track?.issuerHost ? [token.track.issuerHost] : (site?.issuerHosts ?? [])),
    hostOf(url) ?? '',
    hostOf(token.issuer ?? '') ?? '',
  ];
  const isExpected = (host: string): boolean =>
    expected.some((other) => siteOfHost(other) === siteOfHost(host) || areOneProvider(other, host));
  return (token.track?.sends ?? [])
    .filter(({ host }) => !isExpected(host) && !isAllowedSite(host, config))
    .map(({ host, via }) => ({
      token,
      variant: `${via} ${siteOfHost(host)}`,
      severity: via === 'header' && audiences.length === 0 ? 'info' : 'medium',
      message: `${aToken(token)} was sent to ${host} in ${VIA[via]}.`,
    }));
}

export const tokenSentCrossSite = defineRule({
  id: 'token-sent-cross-site',
  title: 'Token is sent to another site',
  firesWhen:
    "A token goes, in any encoding, by a request or `postMessage`, to a site that is neither the page's, its issuer's nor its audience's, nor one in `allowedSites`.",
  severities: 'medium; info for an Authorization header when the audience is unknown',
  why: 'Whoever runs that site, or reads its logs, can use the token.',
  fix: 'Attach the token only to requests for its own API. If this site is that API, add it to allowedSites.',
  references: [rfc(9700, '2.3'), rfc(6750, '5.3'), asvs('10.1.1'), cwe(201)],
  watched: true,
  check: (facts) => facts.tokens.flatMap((token) => (token.track ? straysOf(token, facts) : [])),
});
