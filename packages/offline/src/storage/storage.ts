/** What one transaction writes. */
export interface StorageChanges {
  /** Deletes every row first. */
  clear?: boolean;
  /** Text by key. `undefined` deletes the row. */
  rows: ReadonlyMap<string, string | undefined>;
  /** It holds copies of server data, so a storage that is nearly full may refuse it. */
  isExpendable?: boolean;
}

/** An open store of text by key. */
export interface StorageConnection {
  /** The rows whose keys start with a prefix. */
  list(prefix: string): Promise<[key: string, text: string][]>;
  /** Reads some rows, and writes what `decide` makes of them, as one transaction: all or nothing. */
  update(
    keys: readonly string[],
    decide: (texts: (string | undefined)[]) => StorageChanges,
  ): Promise<void>;
  close(): void;
}

/** One tab's view of the others that use the same storage. */
export interface Tabs {
  /** Whether a tab has joined, and has neither left nor died. */
  isOpen(tab: string): Promise<boolean>;
  whenClosed(tab: string): Promise<void>;
  /** Runs a task while no other tab runs one. */
  takeTurn<T>(task: () => Promise<T>): Promise<T>;
  /** Tells every other tab. */
  post(message: string): void;
  /** Gives up this tab's place, and its turn. */
  leave(): void;
}

/** Where `persist` keeps its data. */
export interface OfflineStorage {
  open(name: string): Promise<StorageConnection>;
  /** Deletes what `open` cannot open. */
  destroy?(name: string): Promise<void>;
  /** Joins the tabs that share a name. By default Web Locks and a `BroadcastChannel` do it. */
  join?(name: string, tab: string, listener: (message: string) => void): Promise<Tabs>;
}

/** Whether a storage failed for want of room. */
export function isQuotaError(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'QuotaExceededError';
}
