import { refuse } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  isComplete,
  type Member,
  membersAt,
  SERVER,
  type Slot,
} from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { describe, identifierOf } from '../kernel/handle';
import { memberOf } from './payload';
import type { SaveRequest } from './steps';

/** What a server that only ever adds to its linkage has to be told of a relationship. */
export function mergedLinkage(
  entry: Entry,
  slot: Slot,
  edits: Edit[],
  members: Member[],
  isReplaced?: boolean,
) {
  const { dialect } = coreOf(entry);
  const marked = (member: Member) => dialect.unlinked?.(identifierOf(member));
  const old = membersAt(entry, slot, SERVER);
  if (slot.kind === 'many' ? isReplaced && !isComplete(entry, slot) : !members.length && !old) {
    refuse(
      `${describe(entry)}: this server has to be told what "${slot.name}" is cleared of. Load it first.`,
    );
  }
  if (slot.kind === 'many') {
    const [added = [], dropped = []] = ['link', 'unlink'].map((kind) =>
      edits.filter((edit) => edit.slot === slot && edit.kind === kind).map(memberOf),
    );
    const links: SaveRequest['links'] = [
      [slot, added, 'part'],
      [slot, dropped, 'without'],
    ];
    return { data: [...added.map(identifierOf), ...dropped.map(marked)], links };
  }
  const links: SaveRequest['links'] = [[slot, members, 'whole']];
  return { data: members.map(identifierOf)[0] ?? old?.map(marked)[0] ?? null, links };
}
