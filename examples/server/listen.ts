import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';

/** Serves a function from `Request` to `Response` with `node:http`, to this machine only. */
export async function listen(handle: (request: Request) => Promise<Response>, port: number) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  // Links are built from this, and never from the Host header, which the client chooses.
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  server.on('request', async (incoming, outgoing) => {
    try {
      const { method, headers, url } = incoming;
      const body = method === 'GET' || method === 'HEAD' ? null : Readable.toWeb(incoming);
      const init = { method, headers, body, duplex: 'half' } as RequestInit;
      const response = await handle(new Request(origin + url, init));
      outgoing.writeHead(response.status, [...response.headers].flat());
      outgoing.end(await response.text());
    } catch (error) {
      console.error(error);
      outgoing.writeHead(500).end();
    }
  });
  return { server, origin };
}
