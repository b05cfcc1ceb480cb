import { refuse } from '@jsonapi-live/document';
import { evict, NEW, remove } from '@jsonapi-live/graph';
import type { Core } from '../kernel/core';
import { describe, requireHandle } from '../kernel/handle';
import { hasUnsavedWork } from '../kernel/status';

export function evictRecord(core: Core, record: unknown, force?: boolean): void {
  const { graph } = core;
  const { entry } = requireHandle(record, core);
  if (!entry.exists) return;
  if (hasUnsavedWork(entry) && !force) {
    refuse(`${describe(entry)} has unsaved edits. Save them, or evict it with { force: true }.`);
  }
  graph.write(() => (entry.state === NEW ? remove(entry, graph.now()) : evict(entry)), 'server');
}
