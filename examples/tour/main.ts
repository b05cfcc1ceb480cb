import { startFortune } from '../../test/support/fortune';
import { tour } from './tour';

const server = await startFortune();
console.log(`Fortune, a third-party JSON:API server, is at ${server.baseUrl}`);
try {
  await tour(server.baseUrl, console.log);
} finally {
  await server.close();
}
