import { randomId } from '@jsonapi-live/document';
import { alterEdit, type Edit, isFiled, noteDoubt, SENT } from '@jsonapi-live/graph';
import { dropOverruled } from '../../saving/staging';
import { transition } from '../../saving/transition';
import type { PersistenceContext } from '../persistence/context';
import { itemEntry, type LoadedItem } from './item';
import type { WriteQueue } from './queue';

/** Joins writes into one, as the next save takes the edits of a failed one along. */
export function joinWrites(
  { serverData, core }: PersistenceContext,
  queue: WriteQueue,
  items: LoadedItem[],
): void {
  const [first, last] = [items[0], items.at(-1)] as [LoadedItem, LoadedItem];
  const writes = items.map(({ write }) => write);
  const { kind, arrived, lock } = first.write;
  // Other writes wait for a create, so it keeps its place. An update must not pass those it follows.
  const survivor = kind === 'create' ? first : last;
  const { write } = survivor;
  const lists = writes.filter(({ edits }) => edits.some(({ slot }) => slot.kind === 'many'));
  const replace = lists.length > 0 && lists.every(({ options }) => options.replace);
  const counts = (edit: Edit) =>
    edit.layer === SENT &&
    (edit.owner !== itemEntry(first) || writes.some((each) => each === edit.write));
  serverData.quietly(() => {
    const stamp = core.graph.now();
    if (arrived && kind !== 'create') for (const edit of first.write.edits) noteDoubt(edit, stamp);
    for (const each of writes) dropOverruled(each, counts);
    const edits = writes.flatMap((each) => each.edits.splice(0));
    for (const edit of edits.filter(isFiled)) alterEdit(edit, { write });
    survivor.rest = items.flatMap(({ rest }) => rest);
    Object.assign(write, {
      edits,
      lock,
      options: { ...write.options, replace },
      isRelationship: false,
    });
    write.slots = write.arrived = write.errors = undefined;
    write.key &&= randomId();
    queue.delete(...items.filter((item) => item !== survivor));
    transition(write, { type: 'retry' });
    queue.update(survivor, { tab: last.stored.tab });
  });
}
