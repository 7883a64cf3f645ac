import type { LaunchOptions } from 'puppeteer-core';
import type { ProxyServer } from '../access/access';
import type { BrowserName } from './catalogue';

/** Sends all traffic through a proxy. Both browsers would leave out loopback, where a tunnel's sites often are. */
export function proxyOptions(browser: BrowserName, { scheme, host, port }: ProxyServer): LaunchOptions {
  if (browser === 'chrome')
    return { args: [`--proxy-server=${scheme}://${host}:${port}`, '--proxy-bypass-list=<-loopback>'] };
  // Only a script can name a proxy that speaks TLS, so one serves for every kind.
  const script = `function FindProxyForURL() { return '${scheme.toUpperCase()} ${host}:${port}'; }`;
  return {
    extraPrefsFirefox: {
      'network.proxy.type': 2,
      'network.proxy.autoconfig_url': `data:text/javascript,${encodeURIComponent(script)}`,
      'network.proxy.allow_hijacking_localhost': true,
      'network.proxy.failover_direct': false,
    },
  };
}
