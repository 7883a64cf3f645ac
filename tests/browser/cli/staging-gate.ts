// What stands before a staging site: a self-signed certificate, Basic auth and a required header.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';

export const BASIC_AUTH = 'tester:gate-Fictional-71';
export const BYPASS = { name: 'x-staging-token', value: 'bypass-9fQ2xLw7Zk4TnB1vRc8Hd3Ms' };
export const HEADER = ['--header', `X-Staging-Token: ${BYPASS.value}`];
export const AUTHORIZATION = `Basic ${Buffer.from(BASIC_AUTH).toString('base64')}`;

function selfSigned(): { key: string; cert: string } {
  const args =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=staging -keyout -';
  const pem = execFileSync('openssl', args.split(' '), { encoding: 'utf8', stdio: 'pipe' });
  return { key: pem, cert: pem };
}

/** Passes requests on to `target.port`. Only pages need Basic auth, as an API's own `Authorization` takes its place. */
export async function startGate(target: { port: number }) {
  const refused: string[] = [];
  const server = createServer(selfSigned(), (request, response) => {
    const { method, url, headers } = request;
    if (headers['sec-fetch-mode'] === 'navigate' && headers.authorization !== AUTHORIZATION)
      return void response
        .writeHead(401, { 'www-authenticate': 'Basic realm="Staging"' })
        .end('Who is there?');
    if (headers[BYPASS.name] !== BYPASS.value && method !== 'OPTIONS') {
      refused.push(`${headers.host}${url}`);
      return void response.writeHead(403).end('No entry');
    }
    if (headers.authorization === AUTHORIZATION) delete headers.authorization;
    const onward = forward({ host: '127.0.0.1', port: target.port, method, path: url, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    refused,
    close: () => server.close().closeAllConnections(),
  };
}
