import { JsonApiError, ResponseError, toList } from '@jsonapi-live/document';
import { doubtsOf, type Edit, isInDoubt, isSameValue } from '@jsonapi-live/graph';
import { type Reply, verdictOf, withVerdict } from '@jsonapi-live/http';
import { judgeResources } from '../ingest/extent';
import { absorb } from '../ingest/sync';
import { coreOf } from '../kernel/core';
import { describe } from '../kernel/handle';
import { forReading } from '../transport/headers';
import { readReply } from '../transport/reply';
import { addressFor } from '../transport/urls';
import { refresh, replacedBy } from './locking';
import { assumeApplied, resourceIn } from './receive';
import { restOnNothing } from './staging';
import { isCreation, isRemoval, type SaveRequest } from './steps';
import { entryFor, turnIntoUpdate } from './write';

/**
 * Finds out whether a request that failed has done its work all the same, in this try or an earlier
 * one, and takes that in. Otherwise it rejects. `plan` gives the steps that are left to send.
 */
export async function recover(
  steps: SaveRequest[],
  error: unknown,
  plan: () => SaveRequest[],
): Promise<void> {
  const { applied, retry, objection } = verdictOf(error);
  const witness = steps.find(isCreation) ?? (steps[0] as SaveRequest);
  const { write } = witness;
  const { batch, isQueued } = write;
  const entry = entryFor(write);
  const hasIds = steps.every((step) => entryFor(step.write).id !== undefined);
  // Only the answer was unreadable. A caller hears of that, unless there was nothing to read in it.
  if (applied === 'yes' && hasIds && (isQueued || steps.every(isRemoval)))
    return assumeApplied(steps);
  if (!(error instanceof ResponseError) || retry !== 'never') throw error;

  // A read that fails says when to go on, and nothing of whether the write arrived.
  const postpone = (failure: unknown): never => {
    throw withVerdict(Object(failure), { ...verdictOf(failure), applied });
  };
  const isRepeat = write.arrived || steps.some((step) => step.edits.some(isInDoubt));
  if (isCreation(witness) && !hasIds) {
    // A server that knows a key repeats its first answer, so a fault in the same body was its first.
    if (objection === 'invalid' && !batch) write.arrived = undefined;
    throw error;
  }
  if (isCreation(witness) && (isRepeat || (isQueued && applied === 'unknown'))) {
    const found = await look(witness).catch(postpone);
    write.session.check();
    if (found && found !== 'absent' && adoptIfSame(steps, witness, found)) return;
    if (found === 'absent' || !isQueued) throw error;
    const doubt = new JsonApiError('unconfirmed', `${describe(entry)} may have been created.`, {
      cause: error,
    });
    throw withVerdict(doubt, { applied: 'unknown', retry: 'never' });
  }
  // An atomic request fails as a whole where a resource that it removes is gone already.
  for (const step of batch && error.status === 404 ? steps.filter(isRemoval) : []) {
    if (isNotFound(await refresh(step.write))) return assumeApplied([step]);
  }

  const isStale = error.status === 412 && coreOf(entry).options.locking;
  if (isStale || (isRepeat && objection === 'conflict')) {
    // This shows the conflicts, and whether it was the write's own first try that got in its way.
    const failure = await refresh(write, replacedBy(witness));
    if (isRepeat && verdictOf(failure).retry !== 'never') postpone(failure);
    const sent = new Set(steps.flatMap((step) => step.edits));
    if (isRepeat && sent.size && !plan().some(({ edits }) => edits.some((edit) => sent.has(edit))))
      return;
  }
  throw error;
}

/** Reads a step's resource without taking it in: it may be someone else's. Gives nothing if that is refused. */
async function look({ write }: SaveRequest): Promise<Reply | 'absent' | undefined> {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const { headers, context, signal } = write.options;
  const url = core.router.url({ ...addressFor(entry, write.options), id: entry.id }, {});
  try {
    return await write.session.send({
      method: 'GET',
      url,
      headers: forReading(headers),
      context,
      signal,
    });
  } catch (error) {
    if (verdictOf(error).retry !== 'never') throw error;
    if (isNotFound(error)) return 'absent';
  }
}

/** Takes the resource under a client id for a record's own, if it holds the values that were sent. */
function adoptIfSame(steps: SaveRequest[], { write, edits }: SaveRequest, reply: Reply): boolean {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const document = readReply(core, 'GET', reply);
  const resource = resourceIn({ body: document });
  const isHeld = ({ kind, slot, value, target }: Edit) => {
    const linkage = resource?.relationships?.[slot.key]?.data;
    if (kind !== 'value') {
      const ids = toList(linkage).map(({ id }) => `${id}`);
      const isLinked = target ? ids.includes(`${target.id}`) : !ids.length;
      return linkage === undefined || kind !== 'link' || isLinked;
    }
    const wire = resource?.attributes?.[slot.key];
    const result = slot.attribute?.decode(wire);
    return (
      wire === undefined ||
      isSameValue(slot, (result?.ok ? result.value : wire) ?? null, value ?? null)
    );
  };
  if (!resource) return false;
  // The record may have been edited since the try that arrived. Those edits follow as an update.
  const earlier = doubtsOf(entry).filter(({ owner }) => owner === entry);
  const tries = [...new Set(earlier.map(({ stamp }) => stamp))];
  const wasSent = tries.some((at) => earlier.every((doubt) => doubt.stamp !== at || isHeld(doubt)));
  if (!wasSent && !edits.every(isHeld)) return false;
  const extents = judgeResources(core, document, 'read', reply.url);
  core.graph.batch(() => {
    // A record that was posted before says nothing of the rest of an atomic save.
    if (write.arrived && edits.every(isHeld) && !(write.batch && earlier.length))
      assumeApplied(steps);
    core.graph.write(() => restOnNothing(entry));
    for (const each of write.batch ?? []) each.key = undefined;
    absorb(core, document, { stamp: core.graph.now(), source: reply.url, extents });
    turnIntoUpdate(write);
  });
  return true;
}

export function isNotFound(error: unknown): boolean {
  return (
    error instanceof ResponseError && error.status === 404 && verdictOf(error).applied === 'no'
  );
}
