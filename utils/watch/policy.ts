const ANY_HOST = /^(?:\*|https?:|data:|https?:\/\/\*)$/;
const NONCE_OR_HASH = /^'(?:nonce|sha256|sha384|sha512)-/;

function scriptSources(policy: string): string[] | undefined {
  const directives = policy.split(';').map((directive) => directive.trim().toLowerCase().split(/\s+/));
  const named = (name: string): string[] | undefined => directives.find(([first]) => first === name);
  return (named('script-src') ?? named('default-src') ?? named('script-src-elem'))?.slice(1);
}

/** Whether these policies keep an injected script from running. Each is enforced, so they add up. */
export function restrictsScripts(policies: string[]): boolean {
  const lists = policies.flatMap((header) => header.split(',')).map(scriptSources);
  // A nonce, a hash or 'strict-dynamic' makes browsers ignore the fallbacks beside it.
  const blocksInline = lists.some(
    (sources) =>
      sources &&
      (!sources.includes("'unsafe-inline'") ||
        sources.some((source) => NONCE_OR_HASH.test(source) || source === "'strict-dynamic'")),
  );
  const limitsHosts = lists.some(
    (sources) =>
      sources && (sources.includes("'strict-dynamic'") || !sources.some((source) => ANY_HOST.test(source))),
  );
  return blocksInline && limitsHosts;
}
