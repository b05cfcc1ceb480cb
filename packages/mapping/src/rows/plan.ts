import { fail, type Issue, mismatch, type Result, succeed } from '@jsonapi-live/codec';
import {
  getOwn,
  isObject,
  type Limits,
  limitError,
  type Path,
  type ResourceObject,
  randomId,
  setOwn,
  toList,
  toPointer,
} from '@jsonapi-live/document';
import { type Graph, type Slot, type Table, targetsOf } from '@jsonapi-live/graph';
import { findHandle } from '@jsonapi-live/store';
import { issuesAt, within } from '../issues';
import { type RowFields, sortFields } from './fields';
import { attributePart, Directory, identityOf, targetPart } from './identity';
import type { Level, Target } from './level';
import { readId, typeUnder } from './naming';

/** Where a row stands among the others. */
interface Place {
  level: Level;
  path: Path;
  /** For a nested row, the relationship that holds it, and its owner if that is known yet. */
  above?: { slot: Slot; owner: Target | undefined };
}

/** A row on its way to being a resource. */
interface Row extends Place, RowFields {
  table: Table;
  /** What its relationships are to hold. */
  links: Map<Slot, Target | Target[] | null>;
}

/** Turns rows into resources. It does all that can fail, and changes no record. */
export class Plan {
  readonly resources: ResourceObject[] = [];
  readonly issues: Issue[] = [];
  readonly directories = new Map<Table, Directory>();
  readonly #graph: Graph;
  readonly #limits: Limits;
  #batch: string | undefined;

  constructor(graph: Graph, limits: Limits) {
    this.#graph = graph;
    this.#limits = limits;
  }

  /** Plans a row and those in it. Returns what a relationship that holds it should point at. */
  add(given: unknown, place: Place, type: (row: object) => Result<string>): Target | undefined {
    const faults = this.issues.length;
    const row = this.#read(given, place, type);
    const target = row && this.issues.length === faults ? this.#identify(row) : undefined;
    if (!row || !target || this.issues.length > faults) return;
    const { level, path, above, attributes, nested, links } = row;
    const { insert = true, update = true } = level.options;
    // `{ id: 9 }` says no more than `9` does.
    if (above && row.id != null && !nested.size && !Object.keys(attributes).length) return target;

    const isWritten = target.wasLoaded ? update : insert && (!above?.owner || exists(above.owner));
    const resource = { type: row.table.type, id: target.id, attributes, relationships: {} };
    if (isWritten) {
      if (this.resources.push(resource) > this.#limits.resources) {
        throw limitError(this.#limits, 'resources');
      }
      target.isPlanned = true;
    } else {
      level.skipped.push({ path, row: given, reason: target.wasLoaded ? 'existing' : 'missing' });
    }
    level.targets.set(target, !!isWritten || !!level.targets.get(target));

    for (const slot of nested.keys()) if (!links.has(slot)) this.#follow(row, slot, target);
    if (isWritten) for (const slot of links.keys()) link(resource.relationships, row, slot, target);
    // An id that was made up for a row that stays out would never lead to a record.
    return exists(target) || row.id != null ? target : undefined;
  }

  #read(given: unknown, place: Place, type: (row: object) => Result<string>): Row | undefined {
    const { level, path } = place;
    if (path.length > this.#limits.depth) throw limitError(this.#limits, 'depth', toPointer(path));
    const prepared = level.prepare(given);
    if (!this.#passes(path, prepared)) return;
    const { value: row } = prepared;
    if (!isObject(row)) {
      const { prepare } = level.options;
      if (prepare && row === null) level.skipped.push({ path, row: given, reason: 'rejected' });
      else this.#passes(path, mismatch(`an object${prepare ? ' or null after prepare' : ''}`, row));
      return;
    }
    const [name, values] = [type(row), level.map(row)];
    if (!this.#passes(path, name) || !this.#passes(path, values)) return;
    const table = this.#graph.table(name.value);
    const report = (field: string, result: Result<unknown>) =>
      this.#passes(path, within(level.pathOf(field), result));
    const { id, attributes, nested } = sortFields(level, table, values.value as never, report);
    return { level, path, above: place.above, table, id, attributes, nested, links: new Map() };
  }

  /** An id that the store knows decides, then the identifying fields; else the record is new. */
  #identify(row: Row): Target | undefined {
    const { level, path, table } = row;
    const given = row.id == null ? succeed(undefined) : within(level.pathOf('id'), readId(row.id));
    if (!this.#passes(path, given)) return;
    const id = given.value;
    const directory = this.#directory(table);
    const isKnown = id !== undefined && directory.has(id);
    if (level.options.insert === 'always') {
      return directory.target(id === undefined || isKnown ? this.#newId() : id);
    }

    const slots = level.identifying(table);
    const results = slots.map((slot) => within(level.pathOf(slot.name), this.#partOf(row, slot)));
    const parts = results.flatMap((result) => (result.ok ? [result.value] : []));
    if (parts.length === slots.length && parts.some((part) => part !== null)) {
      const identity = identityOf(slots, parts);
      const index = directory.index(slots);
      const found = isKnown ? id : index.get(identity);
      const target = directory.target(found ?? id ?? directory.freeId(identity));
      index.set(identity, target.id);
      return target;
    }
    if (id !== undefined) return directory.target(id);
    for (const result of results) this.#passes(path, result);
    if (parts.length < slots.length) return;
    const problem = slots.length
      ? 'has no id, and null in every field that it is matched by'
      : 'has no id. Map one, name identifying fields in "match", or set insert to "always"';
    this.#passes(path, fail(problem));
  }

  #partOf(row: Row, slot: Slot): Result<string | null> {
    const { level, above, table, links } = row;
    if (!level.isRelationship(slot)) return attributePart(slot, getOwn(row.attributes, slot.key));
    if (row.nested.has(slot)) this.#follow(row, slot);
    else if (above?.owner && above.slot.relationship?.inverses.get(table.type) === slot.name) {
      links.set(slot, above.owner);
    } else return attributePart(slot, undefined);
    const held = links.get(slot);
    return Array.isArray(held) ? mismatch('one row', held) : succeed(targetPart(held ?? undefined));
  }

  /** Plans what a row holds under a relationship. */
  #follow(row: Row, slot: Slot, owner?: Target): void {
    const { name, value } = row.nested.get(slot) as { name: string; value: unknown };
    const level = row.level.under(slot);
    const path = [...row.path, ...row.level.pathOf(name)];
    const isList = Array.isArray(value);
    if (value !== null && slot.kind === (isList ? 'one' : 'many')) {
      this.#passes(path, mismatch(isList ? 'one row or id' : 'a list', value));
      return;
    }
    const above = { slot, owner };
    const targets: Target[] = [];
    for (const [index, item] of toList(value).entries()) {
      const target = this.#member(item, { level, path: isList ? [...path, index] : path, above });
      if (target) targets.push(target);
    }
    row.links.set(slot, isList || slot.kind === 'many' ? targets : (targets[0] ?? null));
  }

  #member(item: unknown, place: Required<Place>): Target | undefined {
    const { level, path, above } = place;
    const type = (row: unknown) => typeUnder(above.slot, level, row);
    const record = findHandle(item);
    if (isObject(item) && !record) return this.add(item, place, type);
    const id = readId(record ? record.entry.id : item);
    if (!this.#passes(path, id)) return;
    const name = record ? succeed(record.entry.table.type) : type(item);
    if (!this.#passes(path, name)) return;
    return this.#directory(this.#graph.table(name.value)).target(id.value);
  }

  /** Random, so that it meets no id from another store, an earlier visit or the server. */
  #newId(): string {
    this.#batch ??= randomId();
    return `row=${this.#batch}-${this.resources.length}`;
  }

  #directory(table: Table): Directory {
    const directory = this.directories.get(table) ?? new Directory(table);
    this.directories.set(table, directory);
    return directory;
  }

  /** Notes the issues of a result, if it has any. */
  #passes<T>(path: Path, result: Result<T>): result is { ok: true; value: T } {
    if (!result.ok) for (const issue of issuesAt(path, result.issues)) this.issues.push(issue);
    return result.ok;
  }
}

function exists({ wasLoaded, isPlanned }: Target): boolean {
  return wasLoaded || isPlanned;
}

/** Writes one relationship of a resource, and offers the members that it had to `prune`. */
function link(relationships: object, { level, links }: Row, slot: Slot, owner: Target): void {
  const identify = ({ table, id }: Target) => ({ type: table.type, id });
  const held = links.get(slot);
  const data = Array.isArray(held) ? held.map(identify) : held && identify(held);
  setOwn(relationships, slot.key, { data });
  const below = level.below.get(slot.name);
  if (!below?.inScope) return;
  for (const former of targetsOf(owner.table.find(owner.id)?.edge(slot))) {
    below.candidates.add(former);
  }
}
