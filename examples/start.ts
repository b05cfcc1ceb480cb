import { serveExamples } from './shared/server/serve';

const { urls, close } = await serveExamples({ api: 4000, react: 5173, vue: 5174 });

console.log(`
  React  ${urls.react}
  Vue    ${urls.vue}
  API    ${urls.api}

  Both apps use the one API, which starts afresh each time. Ctrl-C stops all three.
`);

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, close);
