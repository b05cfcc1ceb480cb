import { serveExamples } from './shared/server/serve';

const ports = { api: 4000, react: 5173, vue: 5174 };
const { urls, close } = await serveExamples({ ports, watch: true });

console.log(`
  React  ${urls.react}
  Vue    ${urls.vue}
  API    ${urls.api}

  Both apps use the one API, which starts afresh each time. Ctrl-C stops all three.
`);

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, close);
