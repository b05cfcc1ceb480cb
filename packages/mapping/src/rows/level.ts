import { codec, type Result, succeed } from '@jsonapi-live/codec';
import { getOwn, isObject, type Path, refuse, setOwn, toList } from '@jsonapi-live/document';
import type { Entry, Slot, Table } from '@jsonapi-live/graph';
import { scopeOf } from '@jsonapi-live/store';
import { keysOf, pathSteps, read, STEPS, type Steps, toSteps } from '../lenses/steps';
import type { RelatedOptions, SkippedRow } from './types';

const OPTIONS = ['mapping', 'match', 'insert', 'update', 'prepare', 'prune', 'related', 'type'];

/** One record that rows name. Planning makes no entry, so it goes by its table and id. */
export interface Target {
  readonly table: Table;
  readonly id: string;
  /** Whether the store had it before these rows, and whether they bring it. */
  readonly wasLoaded: boolean;
  isPlanned: boolean;
}

/** The rows at one place in the nesting: how to read them, and what became of them. */
export class Level {
  readonly options: RelatedOptions;
  /** A mapper gives values as programs use them. Paths and keys lead to them as they were sent. */
  readonly isDecoded: boolean;
  readonly inScope: ((entry: Entry) => boolean) | undefined;
  readonly below = new Map<string, Level>();

  /** The targets of its rows, each with whether a row was written to it. */
  readonly targets = new Map<Target, boolean>();
  readonly skipped: SkippedRow[] = [];
  /** The entries that `prune` looks at. */
  readonly candidates = new Set<Entry>();

  readonly #prepare: ((row: unknown) => Result<unknown>) | undefined;
  readonly #mapper: Steps | undefined;
  readonly #paths: Map<string, Steps> | undefined;
  readonly #identifying = new Map<Table, Slot[]>();

  constructor(options: RelatedOptions = {}) {
    const stray = Object.keys(Object(options)).find((name) => !OPTIONS.includes(name));
    if (!isObject(options as unknown) || stray) {
      refuse(`syncRows() has no option "${stray ?? options}". Use ${OPTIONS.join(', ')}.`);
    }
    const { mapping, prepare, prune, insert } = options;
    if (![undefined, true, false, 'always'].includes(insert)) {
      refuse('insert must be true, false or "always".');
    }
    if (mapping !== undefined && !isObject(mapping)) {
      refuse("mapping must be a mapper, or { field: 'path.in.row' }.");
    }
    this.options = options;
    this.isDecoded = !!mapping && STEPS in mapping;
    this.inScope = prune ? scopeOf(prune as true) : undefined;
    this.#prepare = prepare && codec({ decode: prepare }).tryDecode;
    if (this.isDecoded) this.#mapper = toSteps(mapping);
    else if (mapping) {
      const paths = Object.entries(mapping).filter(([, path]) => path !== undefined);
      this.#paths = new Map(paths.map(([name, path]) => [name, pathSteps(path)]));
    }
  }

  prepare(row: unknown): Result<unknown> {
    return this.#prepare ? this.#prepare(row) : succeed(row);
  }

  /** A row as values by field. */
  map(row: object): Result<unknown> {
    if (!this.#paths) return this.#mapper ? read(this.#mapper, row) : succeed(row);
    const values = {};
    for (const [name, steps] of this.#paths) {
      const result = read(steps, row);
      if (!result.ok) return result;
      setOwn(values, name, result.value);
    }
    return succeed(values);
  }

  /** Where in a row a field comes from, as far as that is known. */
  pathOf(name: string): Path {
    const steps = this.#paths?.get(name);
    return steps ? keysOf(steps) : [name];
  }

  /** The fields that `match` names, in an order that does not depend on how it lists them. */
  identifying(table: Table): Slot[] {
    let slots = this.#identifying.get(table);
    if (!slots) {
      const names = toList(this.options.match).filter((name) => name !== 'id');
      slots = [...new Set(names.map((name) => slotOf(table, name)))];
      slots.sort((a, b) => (a.name < b.name ? -1 : 1));
      const list = slots.find((slot) => slot.kind === 'many');
      if (list) refuse(`match cannot use "${list.name}" of ${table.type}: it is a to-many.`);
      this.#identifying.set(table, slots);
    }
    return slots;
  }

  /** Whether a field holds rows or ids, rather than a value. */
  isRelationship(slot: Slot): boolean {
    return slot.isRelationship || (!slot.attribute && !!getOwn(this.options.related, slot.name));
  }

  /** The level of the rows under a relationship. Made on first use: options may be recursive. */
  under({ name }: Slot): Level {
    const level = this.below.get(name) ?? new Level(getOwn(this.options.related, name));
    this.below.set(name, level);
    return level;
  }
}

/** The field that a row's key speaks of, be it spelt as a name or as on the wire. */
export function slotOf(table: Table, key: string): Slot {
  return table.byKey.get(key) ?? table.slotForKey(table.model.keyOf(key));
}
