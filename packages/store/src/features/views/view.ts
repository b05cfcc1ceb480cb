import { refuse } from '@jsonapi-live/document';
import { Cell, type Entry } from '@jsonapi-live/graph';
import { pageWindow } from '@jsonapi-live/query';
import { untracked } from 'mobx';
import type { Core } from '../../kernel/core';
import { recordOf } from '../../kernel/handle';
import type { AnyRecord, RequestOptions, WriteOptions } from '../../kernel/options';
import { register } from '../../kernel/register';
import { type Copies, stableCopy } from '../../kernel/stable-copy';
import { Unwrapped } from '../../kernel/vue-mark';
import { removeAll } from '../../saving/remove';
import { Matches, type Scope } from './matches';

/** The records in the store that match a query. Its `page` narrows `records`, not the totals. */
export class View extends Unwrapped {
  readonly #core: Core;
  readonly #matches: Matches;
  readonly #window: { offset: number; limit: number };
  /** Those that depend on the list alone, and those that depend on values in it too. */
  readonly #cells = { list: new Map<string, Cell>(), values: new Map<string, Cell>() };
  readonly #copies: Copies = new WeakMap();
  #disposers: (() => void)[] = [];
  /** The store's last write, as of when the matches were last kept up to date. */
  #version: number;

  /** A view follows the store only between `open` and `dispose`. */
  constructor(core: Core, scope: Scope, options: RequestOptions) {
    super();
    this.#core = core;
    this.#window = pageWindow(options.page);
    this.#matches = new Matches(scope, options);
    this.#version = core.graph.version;
  }

  get records(): AnyRecord[] {
    const records = this.#read('records', () => this.#page());
    return stableCopy(this.#copies, records, (record) => record);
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
    return this.#aggregate('sum', field, () => this.#reduce('sum', field, total));
  }

  avg(field: string): number | undefined {
    const average = () => {
      const count = total(this.#digest('count', field, (values) => values.length));
      return count ? this.#reduce('sum', field, total) / count : undefined;
    };
    return this.#aggregate('avg', field, average);
  }

  min(field: string): unknown {
    const least = (values: number[]) => extreme(values, -1);
    return this.#aggregate('min', field, () => this.#reduce('min', field, least));
  }

  max(field: string): unknown {
    const greatest = (values: number[]) => extreme(values, 1);
    return this.#aggregate('max', field, () => this.#reduce('max', field, greatest));
  }

  /** Removes every match, on the server too. */
  removeAll(options?: WriteOptions) {
    const entries = this.#matches.list.slice().map((match) => match.entry);
    return removeAll(entries, options);
  }

  open(): this {
    const { graph, roots } = this.#core;
    this.dispose();
    if (this.#version !== graph.version) {
      graph.write(() => {
        this.#matches.rebuild();
        this.#invalidate('list');
      });
    }
    this.#disposers = [
      register(roots, () => this.#matches.inUse()),
      register(graph.watchers, (touched) => this.#invalidate(this.#matches.update(touched))),
    ];
    return this;
  }

  dispose(): void {
    for (const dispose of this.#disposers.splice(0)) {
      this.#version = this.#core.graph.version;
      dispose();
    }
  }

  #invalidate(change: 'list' | 'values' | undefined): void {
    if (change === 'list') for (const cell of this.#cells.list.values()) cell.invalidate();
    if (change) for (const cell of this.#cells.values.values()) cell.invalidate();
  }

  #page(from = 0, most = Infinity): AnyRecord[] {
    const { offset, limit } = this.#window;
    const matches = this.#matches.list.slice(offset + from, Math.min(limit, most));
    return matches.map((match) => recordOf(match.entry));
  }

  #aggregate<T>(name: string, field: string, compute: () => T): T {
    if (!field || typeof field !== 'string') refuse(`${name}() takes a field's name.`, 'query');
    return this.#read(`${name} ${field}`, compute, 'values');
  }

  /** Reduces each block of the list, then their results, so that a change rereads one block. */
  #reduce(name: string, field: string, reduce: (values: number[]) => number): number {
    return reduce(this.#digest(name, field, reduce));
  }

  #digest(name: string, field: string, reduce: (values: number[]) => number): number[] {
    const path = field.split('.');
    const valuesOf = (matches: { entry: Entry }[]) =>
      matches.flatMap(({ entry }) => this.#matches.follow(entry, path));
    return present(
      this.#matches.list.digest(`${name} ${field}`, (block) => reduce(present(valuesOf(block)))),
    );
  }

  #read<T>(name: string, compute: () => T, kind: 'list' | 'values' = 'list'): T {
    // A computed field reads through its record, whose cells must not become the caller's.
    const cell =
      this.#cells[kind].get(name) ?? new Cell(this.#core.graph, () => untracked(compute));
    this.#cells[kind].set(name, cell);
    return cell.get() as T;
  }
}

// Typed as numbers, though dates and texts have an order too.

function present(values: unknown[]): number[] {
  return values.filter((value) => value != null) as number[];
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + +value, 0);
}

function extreme(values: number[], direction: 1 | -1): number {
  let [best] = values as [number];
  for (const value of values) if (direction > 0 ? value > best : value < best) best = value;
  return best;
}
