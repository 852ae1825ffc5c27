/** The HTTP server: a fixed table of routes, on loopback. No part of a request ever names a file. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { explain } from '../report/explain.js';
import { checkHost, Refusal } from './guards.js';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 7590;

const HEADERS = new Map([
  [
    'Content-Security-Policy',
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  ],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cache-Control', 'no-store'],
]);

export type Route = (request: IncomingMessage, response: ServerResponse) => Promise<void> | void;
/** By method and path, such as `GET /`. */
export type Routes = ReadonlyMap<string, Route>;

async function answer(routes: Routes, request: IncomingMessage, response: ServerResponse) {
  try {
    response.setHeaders(HEADERS);
    checkHost(request);
    const route = routes.get(`${request.method ?? ''} ${request.url?.split('?')[0] ?? ''}`);
    if (!route) throw new Refusal(404, 'There is nothing here.');
    await route(request, response);
  } catch (error) {
    if (response.headersSent) return void response.destroy();
    response.writeHead(error instanceof Refusal ? error.status : 500, { 'Content-Type': 'text/plain' });
    response.end(`${explain(error)}.\n`);
  }
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), 'listening');
  } catch (error) {
    if (port === undefined) return listen(server, 0);
    const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : explain(error);
    throw new Error(`Cannot listen on port ${port}: ${reason}. --port 0 takes any free one.`, { cause: error });
  }
}

export async function serve(port: number | undefined, routes: Routes) {
  const server = createServer((request, response) => void answer(routes, request, response));
  await listen(server, port);
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
