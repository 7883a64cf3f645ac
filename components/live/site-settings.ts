import { mergeConfigs, type Config, type ResolvedConfig } from '../../utils/model/config';
import type { Settings, SiteSettings } from '../../utils/model/settings';

export function withSite(settings: Settings, origin: string, change: SiteSettings): Settings {
  return { ...settings, sites: { ...settings.sites, [origin]: { ...settings.sites[origin], ...change } } };
}

export function withoutSite(settings: Settings, origin: string): Settings {
  const others = Object.entries(settings.sites).filter(([other]) => other !== origin);
  return { ...settings, sites: Object.fromEntries(others) };
}

export function siteConfig(settings: Settings, origin: string): Config {
  return settings.sites[origin]?.config ?? {};
}

export function withSiteConfig(settings: Settings, origin: string, change: Config): Settings {
  return withSite(settings, origin, { config: { ...siteConfig(settings, origin), ...change } });
}

/** All that the site is judged by, which is what CI needs in order to agree. */
export function effectiveConfig(settings: Settings, origin: string): ResolvedConfig {
  return mergeConfigs(settings.defaults, siteConfig(settings, origin));
}
