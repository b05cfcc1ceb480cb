import { Cell } from '@jsonapi-live/graph';
import { pageWindow } from '@jsonapi-live/query';
import { type Core, enlist } from '../core';
import type { AnyRecord, RequestOptions, WriteOptions } from '../options';
import { recordOf } from '../records/handle';
import { removeAll } from '../saving/remove';
import { Matches, type Scope } from './matches';

/** The records in the store that match a query. Its `page` narrows `records`, not the totals. */
export class View {
  readonly #core: Core;
  readonly #matches: Matches;
  readonly #window: { offset: number; limit: number };
  readonly #cells = new Map<string, Cell>();
  #disposers: (() => void)[] = [];
  /** The store's last write, as of when the matches were last kept up to date. */
  #version: number;

  /** A view follows the store only between `open` and `dispose`. */
  constructor(core: Core, scope: Scope, options: RequestOptions) {
    this.#core = core;
    this.#window = pageWindow(options.page);
    this.#matches = new Matches(scope, options);
    this.#version = core.graph.version;
  }

  get records(): AnyRecord[] {
    return this.#read('records', () => this.#page());
  }

  get count(): number {
    return this.#read('count', () => this.#matches.list.size);
  }

  get first(): AnyRecord | undefined {
    return this.#read('first', () => this.#page(0, 1)[0]);
  }

  get last(): AnyRecord | undefined {
    return this.#read('last', () => {
      const { offset, limit } = this.#window;
      return this.#page(Math.max(0, Math.min(limit, this.#matches.list.size - offset) - 1), 1)[0];
    });
  }

  sum(field: string): number {
    return this.#aggregate('sum', field, total);
  }

  avg(field: string): number | undefined {
    return this.#aggregate('avg', field, (all) =>
      all.length ? total(all) / all.length : undefined,
    );
  }

  min(field: string): unknown {
    return this.#aggregate('min', field, (all) => extreme(all, -1));
  }

  max(field: string): unknown {
    return this.#aggregate('max', field, (all) => extreme(all, 1));
  }

  /** Removes every match, on the server too. */
  removeAll(options?: WriteOptions) {
    return removeAll(this.#entries(), options);
  }

  open(): this {
    const { graph, roots } = this.#core;
    this.dispose();
    if (this.#version !== graph.version) {
      graph.write(() => {
        this.#matches.rebuild();
        this.#invalidate();
      });
    }
    this.#disposers = [
      enlist(roots, () => this.#entries()),
      enlist(graph.watchers, (touched) => this.#matches.update(touched) && this.#invalidate()),
    ];
    return this;
  }

  dispose(): void {
    for (const dispose of this.#disposers.splice(0)) {
      this.#version = this.#core.graph.version;
      dispose();
    }
  }

  #invalidate(): void {
    for (const cell of this.#cells.values()) cell.invalidate();
  }

  #entries() {
    return this.#matches.list.slice().map((match) => match.entry);
  }

  #page(from = 0, most = Infinity): AnyRecord[] {
    const { offset, limit } = this.#window;
    const matches = this.#matches.list.slice(offset + from, Math.min(limit, most));
    return matches.map((match) => recordOf(match.entry));
  }

  #aggregate<T>(name: string, field: string, reduce: (values: number[]) => T): T {
    const path = field.split('.');
    return this.#read(`${name} ${field}`, () => {
      const values = this.#entries().flatMap((entry) => this.#matches.follow(entry, path));
      return reduce(values.filter((value) => value != null) as number[]);
    });
  }

  #read<T>(name: string, compute: () => T): T {
    const cell = this.#cells.get(name) ?? new Cell(this.#core.graph, compute);
    this.#cells.set(name, cell);
    return cell.get() as T;
  }
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + +value, 0);
}

/** The least or the greatest of some numbers, dates or texts. */
function extreme(values: number[], direction: 1 | -1): unknown {
  let [best] = values as [number];
  for (const value of values) if (direction > 0 ? value > best : value < best) best = value;
  return best;
}
