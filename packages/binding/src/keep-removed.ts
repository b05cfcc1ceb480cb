import { REMOVED } from '@jsonapi-live/graph';
import type { Session } from '@jsonapi-live/store';
import { findHandle, resultsOf } from '@jsonapi-live/store';
import { internalsOf } from './internals';

/**
 * Returns the function that stands between a watch's data and a component which must have some. A
 * record that is removed while it shows stays, so that the page lasts until the app leaves it. One
 * that was removed earlier counts as not loaded, so that the server is asked and its 404 is thrown.
 */
export function keepRemoved(query: unknown): (data: unknown) => unknown {
  const { core, key } = internalsOf(query);
  let last: { data: unknown; session: Session } | undefined;
  return (data) => {
    const { session } = core;
    if (data) last = { data, session };
    else if (last?.session === session && findHandle(last.data)?.entry.exists === false) {
      return last.data;
    }
    const isDeleted = data === null && resultsOf(core).get(key())?.primary[0]?.state === REMOVED;
    return isDeleted ? undefined : data;
  };
}
