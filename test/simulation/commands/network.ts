import type { Exchange } from 'jsonapi-live/testing';
import type { Chooser, Command } from './command';

/** A command that decides the fate of one of the waiting requests, whoever sent it. */
function fate(
  weight: number,
  verb: string,
  act: (exchange: Exchange, choose: Chooser) => void,
): Command {
  return {
    weight,
    run({ world }, choose) {
      const exchange = choose.of(world.server.pending);
      if (!exchange) return;
      world.note(`${verb} #${world.server.requests.indexOf(exchange)}`);
      if (verb === 'duplicate') return world.duplicate(exchange);
      if (verb === 'handle') return act(exchange, choose);
      return world.finish(exchange, () => act(exchange, choose));
    },
  };
}

const REFUSAL = { status: '422', source: { pointer: '/data/attributes/note' }, detail: 'is wrong' };

export const network: Record<string, Command> = {
  answer: fate(14, 'answer', (exchange) => exchange.release()),
  /** The server acts now, and the answer comes later. */
  handle: fate(6, 'handle', (exchange) => exchange.handle()),
  duplicate: fate(1, 'duplicate', () => {}),
  drop: fate(2, 'drop', (exchange) => exchange.drop()),
  loseAnswer: fate(3, 'lose the answer to', (exchange) => exchange.handle().drop()),
  fail: fate(3, 'fail', (exchange, choose) => {
    // Only a gateway reports a failure for what its server has done.
    if (exchange.isHandled) exchange.fail(504);
    else if (choose.oneIn(2)) exchange.fail(422, { errors: [REFUSAL] });
    else exchange.fail(500);
  }),
};
