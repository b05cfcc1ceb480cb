import { type IdentifierObject, isObject, refuse, toId, toList } from '@jsonapi-live/document';
import { afterWrite } from '../fetching/invalidation';
import { checkDocument } from '../ingest/check-document';
import { absorb, absorbRemoval } from '../ingest/sync';
import type { Core } from '../kernel/core';

/** Takes in a document, or an operation as the Atomic Operations extension writes one. */
export function applyLiveUpdate(core: Core, update: unknown, stamp: number): void {
  const { op, ref, data } = (isObject(update) ? update : {}) as Record<string, unknown>;
  if (isObject(ref) && 'relationship' in ref) refuse('Send the resource, not its relationship.');
  if (op !== 'remove') {
    const { primary } = absorb(core, checkDocument(core, update), { stamp });
    if (op === 'add')
      afterWrite(
        core,
        primary.map((entry) => entry.table.type),
      );
    return;
  }
  for (const { type, id } of toList((ref ?? data ?? {}) as IdentifierObject)) {
    if (typeof type !== 'string') refuse('A removal needs "ref": { type, id }.');
    absorbRemoval(core, core.graph.table(type).entry(toId(id)), stamp);
  }
}
