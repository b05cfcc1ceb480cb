import { clear } from '@jsonapi-live/graph';
import { signOutOf } from '@jsonapi-live/http';
import { resultsOf } from '../fetching/results';
import type { Core } from '../kernel/core';
import { Session } from '../kernel/session';
import { forgetAnswers } from '../kernel/status';

export function reset(core: Core): void {
  const { graph } = core;
  const { session } = core;
  core.session = new Session(core.client);
  resultsOf(core).clear();
  session.end();
  signOutOf(core.options.auth);
  graph.batch(() => {
    graph.write(() => {
      for (const table of graph.tables.values())
        for (const entry of table.entries()) forgetAnswers(entry);
      clear(graph);
    }, 'server');
    core.emit('reset', {});
  });
}
