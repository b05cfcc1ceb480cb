import type { OfflineStorage, StorageChanges } from 'jsonapi-live/offline';

/**
 * One page's way to a storage and to the other tabs, which a test can cut at any moment. `onWrite`
 * sees each transaction before it happens, and stops it by throwing.
 */
export function createPage(
  storage: OfflineStorage,
  browser: Required<OfflineStorage>,
  onWrite: (rows: StorageChanges['rows']) => void,
) {
  const ends: (() => void)[] = [];
  const unheard: (() => void)[] = [];
  let thaw: (() => void) | undefined;
  let thawed: Promise<void> | undefined;
  const page = {
    isDead: false,
    /** Messages from other tabs wait for `catchUp`. */
    isDeaf: false,

    catchUp() {
      page.isDeaf = false;
      for (const hear of unheard.splice(0)) hear();
    },

    /** The page keeps its locks, but hears no message and no answer until it thaws. */
    freeze() {
      page.isDeaf = true;
      thawed = new Promise((resolve) => {
        thaw = resolve;
      });
    },

    thaw() {
      thawed = undefined;
      thaw?.();
      page.catchUp();
    },

    kill() {
      page.isDead = true;
      for (const end of ends) end();
    },

    /** A dead page neither starts anything nor hears the end of it. */
    alive: <T>(start: () => Promise<T>) =>
      new Promise<T>((resolve, reject) => {
        if (page.isDead) return;
        const hear = (settle) => (outcome) => {
          if (thawed) thawed.then(() => hear(settle)(outcome));
          else if (!page.isDead) settle(outcome);
        };
        start().then(hear(resolve), hear(reject));
      }),

    storage: {
      destroy: storage.destroy,
      async open(name) {
        const connection = await storage.open(name);
        ends.push(() => connection.close());
        return {
          list: (prefix) => page.alive(() => connection.list(prefix)),
          update: (keys, decide) =>
            page.alive(() =>
              connection.update(keys, (texts) => {
                const changes = decide(texts);
                if (changes.rows.size) onWrite(changes.rows);
                return changes;
              }),
            ),
          close: () => connection.close(),
        };
      },
      async join(name, tab, listener) {
        const tabs = await browser.join(name, tab, (message) =>
          page.isDeaf ? unheard.push(() => listener(message)) : listener(message),
        );
        ends.push(() => tabs.leave());
        return tabs;
      },
    } satisfies OfflineStorage as OfflineStorage,
  };
  return page;
}
