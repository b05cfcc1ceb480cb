import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface RunningServer {
  /** Without a trailing slash. */
  baseUrl: string;
  /** Stops listening and drops every connection, stalled ones too. */
  close(): Promise<void>;
}

/** Serves a handler on a free loopback port. */
export async function serve(handler: RequestListener): Promise<RunningServer> {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
