import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { createServer as createVite, type ViteDevServer } from 'vite';
import { createApi } from './api';

const HOST = '127.0.0.1';

/**
 * Serves the API and both apps on loopback, each on its port or, if that is taken, a free one.
 * With `watch`, open pages follow changes to the source.
 */
export async function serveExamples({ ports = { api: 0, react: 0, vue: 0 }, watch = false } = {}) {
  const api = await createApi();
  const servers: Server[] = [];
  const vites: ViteDevServer[] = [];

  async function listen(server: Server, port: number): Promise<string> {
    try {
      await once(server.listen(port, HOST), 'listening');
    } catch (error) {
      if (!port) throw error;
      return listen(server, 0);
    }
    servers.push(server);
    return `http://${HOST}:${(server.address() as AddressInfo).port}`;
  }

  async function serveApp(name: 'react' | 'vue'): Promise<string> {
    const server = createServer();
    const vite = await createVite({
      root: fileURLToPath(new URL(`../../${name}`, import.meta.url)),
      server: { middlewareMode: true, hmr: { server }, watch: watch ? {} : null },
    });
    vites.push(vite);
    // The API answers on the app's own origin too, as it would behind a reverse proxy.
    server.on('request', (request, response) =>
      (request.url?.startsWith('/api/') ? api : vite.middlewares)(request, response),
    );
    return listen(server, ports[name]);
  }

  return {
    urls: {
      api: `${await listen(createServer(api), ports.api)}/api`,
      react: await serveApp('react'),
      vue: await serveApp('vue'),
    },
    async close() {
      await Promise.all(vites.splice(0).map((vite) => vite.close()));
      for (const server of servers.splice(0)) server.close().closeAllConnections();
    },
  };
}
