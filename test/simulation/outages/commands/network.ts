import { isDeepStrictEqual } from 'node:util';
import type { ResourceObject } from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import type { Chooser } from '../../commands/command';
import { redirectToSignIn } from '../../sign-in';
import type { Backend } from '../backend';
import type { Hazard } from '../setup';
import type { Command, Commands } from './command';

function fate(
  weight: number,
  verb: string,
  act: (exchange: Exchange, backend: Backend, choose: Chooser) => void,
  needs?: Hazard,
): Command {
  return {
    weight,
    needs,
    run(browser, _, choose) {
      const exchange = choose.of(browser.server.pending);
      if (!exchange) return;
      const number = browser.server.requests.indexOf(exchange);
      try {
        act(exchange, browser.backend, choose);
      } finally {
        const effect = exchange.isHandled ? 'handled' : 'not handled';
        browser.note(`${verb} #${number}: ${exchange.status ?? 'no status'}, ${effect}`);
      }
    },
  };
}

function refuse(exchange: Exchange, backend: Backend): void {
  // What a server has taken once it takes again. Only a client id is then in use.
  const { method, path, body } = exchange;
  const isRepeat = backend.handled.some(
    (each) => each.method === method && each.path === path && isDeepStrictEqual(each.body, body),
  );
  const isTaken = method === 'POST' && (body?.data as ResourceObject | undefined)?.id !== undefined;
  // A 422 for a job would say that it has failed.
  const isAboutJob = path.startsWith('/_jobs/');
  if (exchange.isHandled || isAboutJob || (isRepeat && !isTaken))
    backend.handle(exchange).release();
  else exchange.fail(422);
}

function overload(exchange: Exchange, _: Backend, choose: Chooser): void {
  if (exchange.isHandled) exchange.fail(504);
  else exchange.fail(503, { headers: choose.oneIn(2) ? {} : { 'retry-after': '1' } });
}

function crash(exchange: Exchange, backend: Backend, choose: Chooser): void {
  if (!choose.oneIn(4)) backend.handle(exchange);
  exchange.fail(choose.of([500, 502, 503]));
}

function askToSignIn(exchange: Exchange, backend: Backend, choose: Chooser): void {
  const status = choose.of([302, 303, 401] as const) ?? 302;
  // A 401 says that nothing was done. A redirect does not.
  if (status === 401 && !exchange.isHandled) exchange.fail(401);
  else {
    if (choose.oneIn(4)) backend.handle(exchange);
    redirectToSignIn(exchange, status === 302 ? 302 : 303);
  }
}

export const NETWORK: Commands = {
  outage: { weight: 7, run: (browser) => browser.setOnline(!browser.navigator.onLine) },
  answer: fate(24, 'answer', (exchange, backend) => backend.handle(exchange).release()),
  handle: fate(4, 'hold back', (exchange, backend) => backend.handle(exchange)),
  drop: fate(3, 'drop', (exchange) => exchange.drop()),
  loseAnswer: fate(3, 'drop', (exchange, backend) => backend.handle(exchange).drop()),
  overload: fate(2, 'overload', overload),
  refuse: fate(6, 'refuse', refuse),
  crash: fate(8, 'crash on', crash, 'server errors'),
  signIn: fate(8, 'ask to sign in at', askToSignIn, 'sign-in'),
};
