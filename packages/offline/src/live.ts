import { parseJson, refuse, textOf, toList } from '@jsonapi-live/document';
import { Cell } from '@jsonapi-live/graph';
import { after, backoff } from '@jsonapi-live/http';
import { applyLiveUpdate, coreOf } from '@jsonapi-live/store';

/** A `WebSocket`, an `EventSource`, or anything with their events. */
export interface LiveSource {
  readonly readyState: number;
  // biome-ignore lint/suspicious/noExplicitAny: each implementation has its own event types.
  addEventListener(name: string, listener: (event: any) => void): void;
  close(): void;
}

/** The options of `listen`. */
export interface ListenOptions {
  /** Turns a message's JSON into a document, an operation, a list of those, or `undefined` to skip it. */
  read?: (message: unknown, event: string) => unknown;
  /** The names of the server-sent events to take. `message` by default. */
  events?: readonly string[];
  /** Milliseconds to gather a burst for. 16 by default. */
  delay?: number;
}

/** A connection that feeds a store. */
export interface LiveUpdates {
  /** Reactive. */
  readonly isConnected: boolean;
  /** Takes in what has arrived, and closes the connection for good. */
  readonly close: () => void;
}

const OPEN = 1;
const CLOSED_EVENT_SOURCE = 2;

/**
 * Feeds the messages of a WebSocket or an EventSource into a store, a burst as one transaction.
 * `connect` is called again whenever the connection is lost. Each time that it opens, what is watched reloads.
 */
export function listen(
  store: { invalidate(): void },
  connect: () => LiveSource | Promise<LiveSource>,
  options: ListenOptions = {},
): LiveUpdates {
  const { read = (message) => message, events = ['message'], delay = 16 } = options;
  if (typeof connect !== 'function') {
    refuse('listen() takes a function that connects, such as () => new WebSocket(url).');
  }
  const core = coreOf(store);
  const { graph } = core;
  let source: LiveSource | undefined;
  let burst: [data: unknown, event: string, stamp: number][] = [];
  let cancelBurst: (() => void) | undefined;
  let cancelRetry: (() => void) | undefined;
  let failures = 0;
  let isConnected = false;
  let isClosed = false;
  const connected = new Cell(graph, () => isConnected);

  const setConnected = (value: boolean) => {
    isConnected = value;
    graph.write(() => connected.invalidate());
  };
  const ingest = () => {
    const messages = burst;
    burst = [];
    cancelBurst?.();
    graph.batch(() => {
      for (const [data, event, stamp] of messages) {
        try {
          const message = read(parseJson(data, core.limits), event);
          for (const update of toList(message)) applyLiveUpdate(core, update, stamp);
        } catch (error) {
          core.warn(`A live update was left out. ${textOf(error)}`, error);
        }
      }
    });
  };
  const retry = () => {
    source = undefined;
    if (!isClosed) cancelRetry = after(backoff(failures), open);
  };
  const open = async () => {
    cancelRetry?.();
    cancelRetry = undefined;
    try {
      const made = connect();
      attach('then' in made ? await made : made);
    } catch (error) {
      core.warn(`Live updates could not connect. ${textOf(error)}`, error);
      failures++;
      retry();
    }
  };
  const attach = (own: LiveSource) => {
    if (isClosed) return own.close();
    const on = (name: string, listener: (event: MessageEvent) => void) =>
      own.addEventListener(name, (event) => source === own && listener(event));
    const isSocket = 'binaryType' in own;
    const opened = () => {
      setConnected(true);
      // Whatever changed before this moment was never announced, at the first opening too.
      store.invalidate();
      failures = 0;
    };
    source = own;
    // A blob can only be read later, and so out of order.
    if (isSocket) own.binaryType = 'arraybuffer';
    on('open', opened);
    on('error', () => {});
    on(isSocket ? 'close' : 'error', () => {
      failures++;
      setConnected(false);
      // An EventSource connects again by itself, unless it has given up.
      if (isSocket || own.readyState === CLOSED_EVENT_SOURCE) retry();
    });
    for (const name of events) {
      on(name, ({ data }) => {
        // Stamped on arrival, so that it cannot undo a write that ends while it waits.
        if (burst.push([data, name, graph.now()]) === 1) cancelBurst = after(delay, ingest);
      });
    }
    if (own.readyState === OPEN) opened();
  };
  const reconnect = () => cancelRetry && open();
  const close = () => {
    const own = source;
    isClosed = true;
    source = undefined;
    cancelRetry?.();
    stopListening();
    globalThis.removeEventListener?.('online', reconnect);
    own?.close();
    ingest();
    setConnected(false);
  };
  // The connection is the old user's.
  const stopListening = core.on('reset', () => {
    burst = [];
    close();
  });
  globalThis.addEventListener?.('online', reconnect);
  open();
  return {
    get isConnected() {
      return connected.get();
    },
    close,
  };
}
