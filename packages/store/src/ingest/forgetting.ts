import { refuse } from '@jsonapi-live/document';
import { clear, evict, NEW, remove } from '@jsonapi-live/graph';
import { signOutOf } from '@jsonapi-live/http';
import type { Core } from '../kernel/core';
import { describe, requireHandle } from '../kernel/handle';
import { Session } from '../kernel/session';
import { forgetAnswers, hasUnsavedWork } from '../kernel/status';

export function evictRecord(core: Core, record: unknown, force?: boolean): void {
  const { graph } = core;
  const { entry } = requireHandle(record, core);
  if (!entry.exists) return;
  if (hasUnsavedWork(entry) && !force) {
    refuse(`${describe(entry)} has unsaved edits. Save them, or evict it with { force: true }.`);
  }
  graph.write(() => (entry.state === NEW ? remove(entry, graph.now()) : evict(entry)), 'server');
}

export function reset(core: Core): void {
  const { graph } = core;
  const { session } = core;
  core.session = new Session(core.client);
  core.results.clear();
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
