import * as core from '@jsonapi-live/graph';
import { attr, createRegistry, hasMany, hasOne, resource } from '@jsonapi-live/schema';

// A graph of a few entries and one relationship, with no store. It is small so that random steps
// collide often.

const { SERVER, SENT, EDITED } = core;
export const IDS = ['1', '2', '3'];
export const ATTRIBUTES = ['x', 'y'];
export const DRAFTS = [EDITED + 1, EDITED + 2];
export const LAYERS = [SERVER, SENT, EDITED, ...DRAFTS];

const one = (type, name, target) => ({ type, name, target, kind: 'one' });
const many = (type, name, target) => ({ type, name, target, kind: 'many' });

/** A relationship and its inverse, if it has one. */
const SHAPES = {
  'one to one': [one('a', 'b', 'b'), one('b', 'a', 'a')],
  'one to many': [one('a', 'b', 'b'), many('b', 'as', 'a')],
  'many to many': [many('a', 'bs', 'b'), many('b', 'as', 'a')],
  chain: [one('a', 'next', 'a'), one('a', 'previous', 'a')],
  tree: [one('a', 'parent', 'a'), many('a', 'children', 'a')],
  followers: [many('a', 'follows', 'a'), many('a', 'followers', 'a')],
  spouses: [one('a', 'spouse', 'a'), one('a', 'spouse', 'a')],
  friends: [many('a', 'friends', 'a'), many('a', 'friends', 'a')],
  'lone to-one': [one('a', 'b', 'b')],
  'lone to-many': [many('a', 'bs', 'b')],
};

const shapesWhere = (test) => Object.keys(SHAPES).filter((name) => test(SHAPES[name]));
export const ALL_SHAPES = Object.keys(SHAPES);
export const WITH_INVERSE = shapesWhere((sides) => sides.length === 2);
export const WITHOUT_INVERSE = shapesWhere((sides) => sides.length === 1);
/** The shapes in which two links can be rivals for the to-one at their other end. */
export const WITH_RIVALS = WITH_INVERSE.filter((name) => SHAPES[name][0].kind === 'one');
export const WITHOUT_RIVALS = ALL_SHAPES.filter((name) => !WITH_RIVALS.includes(name));

export const sidesOf = (shape) => SHAPES[shape];
export const sideOf = (shape, side) => SHAPES[shape][side % SHAPES[shape].length];
const typesOf = (shape) => [...new Set([SHAPES[shape][0].type, SHAPES[shape][0].target])];

function registryOf(shape) {
  const sides = SHAPES[shape];
  const fields = { a: {}, b: {} };
  for (const [index, { type, name, kind, target }] of sides.entries()) {
    const options = sides.length === 2 ? { inverse: sides[1 - index].name } : {};
    fields[type][name] = (kind === 'one' ? hasOne : hasMany)(target, options);
  }
  // `y` is left undeclared, and is learnt from the wire.
  return createRegistry(
    typesOf(shape).map((type) => resource(type, { x: attr.json(), ...fields[type] })),
  );
}

const registries = Object.fromEntries(ALL_SHAPES.map((shape) => [shape, registryOf(shape)]));

export const nameOf = (entry) => `${entry.table.type}${entry.id}`;

/** A value in the form of `valueAt`, as text. */
export function textOf(slot, value) {
  if (!slot.isRelationship || !value) return JSON.stringify(value) ?? 'unknown';
  return `[${value.map(({ entry, meta }) => nameOf(entry) + (meta ? `:${meta.n}` : ''))}]`;
}

export class World {
  constructor(shape, steps = []) {
    this.shape = shape;
    this.graph = new core.Graph({
      registry: registries[shape],
      warn(message, cause) {
        throw new Error(message, { cause });
      },
      onRelationship() {},
    });
    this.entries = typesOf(shape).flatMap((type) =>
      IDS.map((id) => this.graph.table(type).entry(id)),
    );
    this.fields = this.entries.flatMap((entry) =>
      [...ATTRIBUTES.map((name) => entry.table.slot(name)), ...entry.table.relationships].map(
        (slot) => ({ entry, slot, name: `${nameOf(entry)}.${slot.name}` }),
      ),
    );
    this.relationships = this.fields.filter(({ slot }) => slot.isRelationship);
    for (const step of steps) this.run(step);
  }

  /** The entry, the relationship and the members that a step speaks of. */
  resolve({ side, id, members = [] }) {
    const { type, name, kind, target } = sideOf(this.shape, side);
    const table = this.graph.table(type);
    return {
      entry: table.entry(id),
      slot: table.slot(name),
      members: members.slice(0, kind === 'one' ? 1 : undefined).map((member) => ({
        entry: this.graph.table(target).entry(member.id),
        meta: member.meta && { ...member.meta },
      })),
    };
  }

  /** Takes a step from `graph-steps.ts`, in one write. */
  run(step) {
    const origin = step.is in SERVER_STEPS ? 'server' : 'local';
    const take = SERVER_STEPS[step.is] ?? LOCAL_STEPS[step.is];
    this.graph.write(() => take({ ...step, ...this.resolve(step) }, this), origin);
  }

  edits() {
    return [...new Set(this.entries.flatMap(core.filedEdits))].sort((a, b) => a.stamp - b.stamp);
  }

  /** What some fields hold in one layer, order and `meta` included. */
  values(layer, fields = this.fields) {
    return fields
      .map(({ entry, slot, name }) => `${name} ${textOf(slot, core.valueAt(entry, slot, layer))}`)
      .join('\n');
  }

  /** The links that one layer shows, sorted, each as `a1.bs b2`. A deleted entry has none. */
  links(layer) {
    const links = this.relationships
      .filter(({ entry }) => !entry.isVoid)
      .flatMap(({ entry, slot, name }) =>
        (core.membersAt(entry, slot, layer) ?? []).map((each) => `${name} ${nameOf(each.entry)}`),
      );
    return links.sort();
  }
}

const SERVER_STEPS = {
  attributes({ entry, attributes, stamp }, { graph }) {
    core.ingest(entry, { attributes: structuredClone(attributes) }, stamp ?? graph.now());
  },
  linkage({ entry, slot, members, extent, stamp }, { graph }) {
    const list = members.map(({ entry, meta }) => ({ type: entry.table.type, id: entry.id, meta }));
    const data = slot.kind === 'one' ? (list[0] ?? null) : list;
    const resource = { relationships: { [slot.key]: { data } } };
    core.ingest(entry, resource, stamp ?? graph.now(), () => extent);
  },
  deletion: ({ entry, stamp }, { graph }) => core.remove(entry, stamp ?? graph.now(), true),
};

/** A store refuses to edit a deleted record, or to point at one. */
const whileAlive = (take) => (step, world) => {
  if (![step, ...step.members].some(({ entry }) => entry.isVoid)) take(step, world);
};

const LOCAL_STEPS = {
  value: whileAlive(({ entry, name, layer, value }) => {
    const slot = entry.table.slot(name);
    entry.table.setKind(slot, 'attribute');
    core.setValue(entry, slot, layer, structuredClone(value));
  }),
  assign: whileAlive(({ entry, slot, layer, members }) => {
    if (slot.kind === 'one') core.setTarget(entry, slot, layer, members[0]);
    else core.setMembers(entry, slot, layer, members);
  }),
  members: whileAlive(({ entry, slot, layer, kind, members }) => {
    if (slot.kind === 'many') core.changeMembers(entry, slot, layer, kind, members);
    else core.setTarget(entry, slot, layer, kind === 'link' ? members[0] : undefined);
  }),
  send({ entry }) {
    for (const edit of core.ownEdits(entry, EDITED)) {
      core.alterEdit(edit, { layer: SENT, home: EDITED });
    }
  },
  fail({ entry }) {
    for (const edit of core.ownEdits(entry, SENT)) {
      if (core.isFiled(edit)) core.moveEdit(edit, EDITED);
    }
  },
  rollback({ entry, layer }) {
    for (const edit of core.ownEdits(entry, layer)) core.dropEdit(edit);
  },
  publish({ layer }, world) {
    const edits = world.edits().filter((edit) => edit.layer === layer);
    for (const edit of edits) {
      if (core.isFiled(edit)) core.moveEdit(edit, EDITED, world.graph.now());
    }
    core.dropRedundant(edits.filter(core.isFiled));
  },
};

export const isFromServer = (step) => step.is in SERVER_STEPS;
