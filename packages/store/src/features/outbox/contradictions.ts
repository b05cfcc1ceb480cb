import { contradicts, type Edit, rivalEdits, SENT } from '@jsonapi-live/graph';

// Two other places ask a similar question, and need another answer. `saving/turns.ts` makes a write
// wait for every rival, also one that agrees: of two requests in flight for one link, neither could
// tell what is left to send. `dropOverruled` replays all later edits, since a third may undo a second.

/** The edits in a layer that cannot hold together with one. Those to a link may be at either end. */
export function contraryEdits(edit: Edit, layer: number): Edit[] {
  return rivalEdits(edit, layer)
    .filter(([rival, end]) =>
      isLink(edit) ? contradicts(rival, edit, end) : rival.kind === edit.kind,
    )
    .map(([rival]) => rival);
}

/** Whether an edit is to a link, and contradicts one of the sent edits that `isOther` picks. */
export function contradictsSentLink(edit: Edit, isOther: (rival: Edit) => unknown): boolean {
  return isLink(edit) && contraryEdits(edit, SENT).some(isOther);
}

function isLink({ kind }: Edit): boolean {
  return kind === 'link' || kind === 'unlink';
}
