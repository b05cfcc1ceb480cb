import { followJob, type UntypedRecord } from 'jsonapi-live';
import { nameOf } from '../facts';
import { POLL_INTERVAL } from '../timers';
import type { User } from '../user';
import { operationsOf } from '../wire';
import type { Command } from './command';
import { say } from './editing';

export function follow(user: User, record: UntypedRecord): void {
  say(user, undefined, `follows the jobs of ${nameOf(record)}`);
  user.jobs.followed.push(record);
  const following = followJob(record, { interval: POLL_INTERVAL });
  user.start('read', following, () => user.jobs.finish(record, user.world.now()));
}

export const jobs: Record<string, Command> = {
  /** The server takes a write as a job. Mostly its 202 arrives at once. */
  accept: {
    weight: 10,
    run({ world }, choose) {
      if (!world.setup.hasJobs) return;
      const writes = world.server.pending.filter((each) => operationsOf(each).length);
      const exchange = choose.of(writes.filter(({ isHandled }) => !isHandled));
      if (!exchange) return;
      const isAnswered = !choose.oneIn(4);
      world.note(`accept ${isAnswered ? 'and answer ' : ''}${world.labelOf(exchange)}`);
      exchange.accept();
      if (isAnswered) return world.finish(exchange, () => exchange.release());
    },
  },
  endJob: {
    weight: 5,
    run({ world }, choose) {
      const exchange = choose.of(world.runningJobs());
      if (exchange) world.endJob(exchange, !choose.oneIn(3));
    },
  },
  follow: {
    weight: 5,
    run(user, choose) {
      const record = choose.of(user.jobs.open)?.record;
      if (record) follow(user, record);
    },
  },
};
