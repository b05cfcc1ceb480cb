import type { OfflineStorage, Tabs } from './storage';

interface Member {
  listener(message: string): void;
  left: Promise<void>;
}

/** Everything under one name. */
interface Place {
  /** By the start of their keys, so that listing the outbox does not go through every record. */
  folders: Map<string, Map<string, string>>;
  members: Map<string, Member>;
  lastTurn: Promise<unknown>;
}

/** A storage in memory, for tests. Stores that share one behave as the tabs of one browser. */
export function createMemoryStorage(): Required<OfflineStorage> {
  const places = new Map<string, Place>();
  const placeOf = (name: string) => {
    const empty: Place = { folders: new Map(), members: new Map(), lastTurn: Promise.resolve() };
    const place = places.get(name) ?? empty;
    places.set(name, place);
    return place;
  };
  return {
    async open(name) {
      const { folders } = placeOf(name);
      return {
        list: async (prefix) =>
          [...folders]
            .filter(([folder]) => folder.startsWith(folderOf(prefix)))
            .flatMap(([, rows]) => [...rows].filter(([key]) => key.startsWith(prefix))),
        async update(keys, decide) {
          const changes = decide(keys.map((key) => folders.get(folderOf(key))?.get(key)));
          if (changes.clear) folders.clear();
          for (const [key, text] of changes.rows) {
            const rows = folders.get(folderOf(key)) ?? new Map<string, string>();
            folders.set(folderOf(key), rows);
            if (text === undefined) rows.delete(key);
            else rows.set(key, text);
          }
        },
        close() {},
      };
    },
    destroy: async (name) => placeOf(name).folders.clear(),
    join: async (name, tab, listener) => join(placeOf(name), tab, listener),
  };
}

function folderOf(key: string): string {
  return key.slice(0, 1);
}

function join(place: Place, tab: string, listener: Member['listener']): Tabs {
  const { members } = place;
  let finish = () => {};
  const left = new Promise<void>((resolve) => {
    finish = resolve;
  });
  members.set(tab, { listener, left });
  return {
    isOpen: async (other) => members.has(other),
    whenClosed: async (other) => members.get(other)?.left,
    takeTurn(task) {
      const earlier = place.lastTurn;
      const turn = earlier.then(task);
      place.lastTurn = earlier.then(() => Promise.race([turn, left])).catch(() => {});
      return turn;
    },
    post(message) {
      for (const other of members.has(tab) ? members.keys() : []) {
        if (other !== tab) queueMicrotask(() => members.get(other)?.listener(message));
      }
    },
    leave() {
      members.delete(tab);
      finish();
    },
  };
}
