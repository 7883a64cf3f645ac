import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Reply {
  status?: number;
  /** The content type. HTML when absent. */
  type?: string;
  headers?: OutgoingHttpHeaders;
  body?: string;
}

/** Gives null when it has answered by itself. */
export type Handler = (
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
) => Reply | null | Promise<Reply | null>;

export interface LoopbackServer {
  port: number;
  close(): Promise<void>;
}

export const NOT_FOUND: Reply = { status: 404, type: 'text/plain', body: 'Not found' };

export function json(value: unknown, status = 200): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

export function script(body: string): Reply {
  return { type: 'text/javascript', body };
}

/** Listens on a free port of 127.0.0.1. */
export async function listenOnLoopback(handle: Handler): Promise<LoopbackServer> {
  const server = createServer(async (request, response) => {
    try {
      const reply = await handle(new URL(`http://${request.headers.host}${request.url}`), request, response);
      if (reply) send(response, reply);
    } catch (error) {
      send(response, { status: 500, type: 'text/plain', body: String(error) });
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function send(response: ServerResponse, { status = 200, type = 'text/html', headers, body }: Reply): void {
  if (!response.headersSent)
    response.writeHead(status, { 'content-type': `${type}; charset=utf-8`, ...headers });
  response.end(body);
}
