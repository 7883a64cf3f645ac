// Builds HAR files for the cases that no browser records on demand.
interface Message {
  headers?: Record<string, string>;
  [field: string]: unknown;
}

const START = Date.now() - 60_000;

const listOf = (headers: Record<string, string> = {}) =>
  Object.entries(headers).map(([name, value]) => ({ name, value }));

/** A script's GET that is answered at once, `seconds` into the visit. */
export function harEntry(
  seconds: number,
  url: string,
  { request, response, ...rest }: { request?: Message; response?: Message; [field: string]: unknown } = {},
) {
  return {
    startedDateTime: new Date(START + seconds * 1000).toISOString(),
    time: 10,
    _resourceType: 'fetch',
    request: {
      method: 'GET',
      url,
      ...request,
      headers: listOf({ Host: 'example.com', ...request?.headers }),
    },
    response: { status: 200, ...response, headers: listOf(response?.headers) },
    ...rest,
  };
}

export const harOf = (entries: unknown[], creator = 'Firefox') => ({
  log: { version: '1.2', creator: { name: creator, version: '1' }, entries },
});
