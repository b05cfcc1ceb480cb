import type { Entry, Slot } from '@jsonapi-live/graph';
import type { DocumentResponse } from '../../fetching/response';
import type { StatusPart } from '../../kernel/status';
import { statusPart } from '../../kernel/status';

/** The last load of a relationship. */
export interface Load {
  active: number;
  error?: unknown;
  /** The last page that was read, and the query it was read with. */
  response?: DocumentResponse;
  key?: string;
  stamp?: number;
  /** The members that the link did not give, which asking again would not bring. */
  withheld?: Set<Entry>;
}

/** The loads of one record's relationships. */
class RecordLoads implements StatusPart {
  readonly loads = new Map<Slot, Load>();

  get isLoading(): boolean {
    return [...this.loads.values()].some((load) => load.active);
  }
}

export const loadStatus = /* @__PURE__ */ statusPart('loads', () => new RecordLoads());
