import type { Configuration, Provider } from 'oidc-provider';

/** Leaves out oidc-provider's two warnings about production use, which a newcomer would take for ours. */
export async function newProvider(issuer: string, configuration: Configuration): Promise<Provider> {
  const { warn } = console;
  console.warn = (...parts) => {
    if (!/oidc-provider.*(Unsupported runtime|in-memory adapter)/.test(String(parts[0]))) warn(...parts);
  };
  try {
    const { Provider } = await import('oidc-provider');
    return new Provider(issuer, configuration);
  } finally {
    console.warn = warn;
  }
}
