/** A script that opens a WebSocket on a server, and ends once the server has had the handshake. */
export const connecting = (origin: string, query: string): string =>
  `new Promise((resolve) => (new WebSocket('${origin.replace('http', 'ws')}/hub?${query}').onclose = () => resolve()))`;
