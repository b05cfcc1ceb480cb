import type { OfflineStorage, Tabs } from './storage';

/** Joins the tabs that use a database, in the storage's own way if it has one. */
export function joinTabs(storage: OfflineStorage, ...member: Parameters<typeof joinBrowserTabs>) {
  return storage.join?.(...member) ?? joinBrowserTabs(...member);
}

/**
 * Each tab holds a lock of its own for as long as it lives: the browser releases it however the tab
 * ends. Without Web Locks, every other tab counts as closed.
 */
export async function joinBrowserTabs(
  name: string,
  tab: string,
  listener: (message: string) => void,
): Promise<Tabs> {
  const lockName = (...parts: string[]) => JSON.stringify(['jsonapi-live', name, ...parts]);
  const controller = new AbortController();
  const { signal } = controller;
  const left = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
  const locks = await holdUntil(lockName(tab), left);

  const channel = openChannel(lockName());
  channel?.addEventListener('message', (event) => listener(event.data));
  // In Node an open channel would keep the process alive.
  (channel as { unref?(): void } | undefined)?.unref?.();

  return {
    isOpen: async (other) =>
      other === tab ||
      !!(await locks?.request(lockName(other), { mode: 'shared', ifAvailable: true }, isMissing)),
    whenClosed: (other) =>
      new Promise((resolve) => {
        locks
          ?.request(lockName(other), { mode: 'shared', signal }, () => resolve())
          .catch(() => {});
      }),
    // Once it has left, the task runs only to find the storage closed, and to say so.
    takeTurn: async <T>(task: () => Promise<T>) =>
      locks && !signal.aborted
        ? ((await locks.request(lockName(), { signal }, () => Promise.race([task(), left]))) as T)
        : task(),
    post(message) {
      if (!signal.aborted) channel?.postMessage(message);
    },
    leave() {
      controller.abort();
      channel?.close();
    },
  };
}

/** The tabs of a store that has to stay alone. */
export function joinNobody(): Tabs {
  return {
    isOpen: async () => true,
    whenClosed: () => new Promise(() => {}),
    takeTurn: (task) => task(),
    post() {},
    leave() {},
  };
}

function openChannel(name: string): BroadcastChannel | undefined {
  try {
    return new BroadcastChannel(name);
  } catch {
    // There is none, or it is forbidden, as in Firefox where cookies are blocked.
  }
}

/** Takes a lock, and gives the lock manager if there is one that may be used. */
function holdUntil(name: string, end: Promise<void>): Promise<LockManager | undefined> {
  const locks = globalThis.navigator?.locks;
  return new Promise((resolve) => {
    if (!locks) return resolve(undefined);
    const hold = () => {
      resolve(locks);
      return end;
    };
    locks.request(name, hold).catch(() => resolve(undefined));
  });
}

function isMissing(lock: Lock | null): boolean {
  return !lock;
}
