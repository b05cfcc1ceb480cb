import type { Exchange } from 'jsonapi-live/testing';
import { redirectToSignIn } from '../sign-in';
import { BUSY } from '../wire';
import type { World } from '../world';
import type { Chooser, Command } from './command';

type Act = (exchange: Exchange, world: World, choose: Chooser) => unknown;

/** A command for one of the waiting requests, whoever sent it. */
function onRequest(weight: number, verb: string, act: Act): Command {
  return {
    weight,
    run({ world }, choose) {
      const exchange = choose.of(world.server.pending);
      if (!exchange) return;
      world.note(`${verb} ${world.labelOf(exchange)}`);
      return act(exchange, world, choose);
    },
  };
}

/** A command that ends one of them. */
function fate(weight: number, verb: string, act: Act): Command {
  return onRequest(weight, verb, (exchange, world, choose) =>
    world.finish(exchange, () => act(exchange, world, choose)),
  );
}

const REFUSAL = { status: '422', source: { pointer: '/data/attributes/note' }, detail: 'is wrong' };

export const network: Record<string, Command> = {
  answer: fate(16, 'answer', (exchange, world) => world.handle(exchange).release()),
  /** The server acts now, and the answer comes later. */
  handle: onRequest(6, 'handle', (exchange, world) => world.handle(exchange)),
  duplicate: onRequest(1, 'duplicate', (exchange, world) => world.duplicate(exchange)),
  drop: fate(2, 'drop', (exchange) => exchange.drop()),
  loseAnswer: fate(2, 'lose the answer to', (exchange, world) => world.handle(exchange).drop()),
  fail: fate(4, 'fail', (exchange, world, choose) => {
    if (choose.oneIn(3)) world.handle(exchange);
    // A refusal, and a 503 that says when to come back, promise that nothing was done.
    if (exchange.isHandled || choose.oneIn(4)) exchange.fail(choose.of([500, 502, 503, 504]));
    else if (choose.oneIn(3) || exchange.method === 'GET') exchange.fail(503, BUSY);
    else exchange.fail(422, { errors: [REFUSAL] });
    world.note(`  with ${exchange.status}`);
  }),
  redirect: fate(2, 'redirect', (exchange, _, choose) =>
    redirectToSignIn(exchange, choose.oneIn(2) ? 302 : 303),
  ),
};
