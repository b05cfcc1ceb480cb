import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { hasMany, hasOne, resource } from 'jsonapi-live';
import { autorun } from 'mobx';
import { describe, expect, it } from 'vitest';
import { open, ref } from '../../../../test/support/documents';

// Random steps run against a store, and against sets of pairs that know nothing of edges or layers.

/** The two ends of a relationship, each as its types, its name and whether it is a to-many. */
const KINDS = {
  'one-to-one': ['a', 'left', false, 'b', 'right', false],
  'one-to-many': ['a', 'left', true, 'b', 'right', false],
  'many-to-many': ['a', 'left', true, 'b', 'right', true],
  'a tree': ['a', 'left', true, 'a', 'right', false],
  'a symmetric to-one': ['a', 'left', false, 'a', 'left', false],
  'a symmetric to-many': ['a', 'left', true, 'a', 'left', true],
  polymorphic: ['ab', 'left', true, 'cd', 'right', false],
};
const VERBS = 'set set add take reverse refresh refresh rollback remove'.split(' ');

const keyOf = ({ type, id }) => `${type}:${id}`;
const keysOf = (types) => [...types].flatMap((type) => [1, 2, 3].map((id) => `${type}:${id}`));

function describeKind([leftTypes, left, isLeftMany, rightTypes, right, isRightMany]) {
  const side = (types, name, isMany, targets, inverse) =>
    keysOf(types).map((key) => ({ key, name, isMany, targets, inverse }));
  const all = [
    ...side(leftTypes, left, isLeftMany, rightTypes, right),
    ...side(rightTypes, right, isRightMany, leftTypes, left),
  ];
  const ends = [...new Map(all.map((end) => [`${end.key} ${end.name}`, end])).values()];
  const resources = [...new Set(leftTypes + rightTypes)].map((type) => {
    const fields = ends
      .filter(({ key }) => key === `${type}:1`)
      .map(({ name, isMany, targets, inverse }) => [
        name,
        (isMany ? hasMany : hasOne)([...targets], { inverse }),
      ]);
    return resource(type, Object.fromEntries(fields));
  });
  return { ends, resources };
}

/** Links as "owner field target", each in both directions. */
class Pairs extends Set {
  of({ key, name }) {
    const prefix = `${key} ${name} `;
    return [...this].filter((pair) => pair.startsWith(prefix)).map((pair) => pair.split(' ')[2]);
  }

  cut({ key, name, inverse }, target) {
    this.delete(`${key} ${name} ${target}`);
    this.delete(`${target} ${inverse} ${key}`);
  }

  put(ends, end, targets) {
    for (const target of this.of(end)) this.cut(end, target);
    for (const target of targets) {
      const other = ends.find(({ key, name }) => key === target && name === end.inverse);
      if (!other.isMany) for (const rival of this.of(other)) this.cut(other, rival);
      this.add(`${end.key} ${end.name} ${target}`).add(`${target} ${end.inverse} ${end.key}`);
    }
  }
}

function start({ ends, resources }) {
  const { store, put } = open({ resources });
  const records = new Map();
  for (const { key, name, isMany } of ends) {
    records.set(key, put(key, {}, { [name]: isMany ? [] : null }));
  }
  const members = ({ key, name }) => [records.get(key)[name] ?? []].flat().map(keyOf);
  const readings = ends.flatMap((end) => {
    const record = records.get(end.key);
    return [
      () => record[end.name] && members(end),
      () => record.$.isDirty,
      () => record.$.changes,
      () => record.$.conflicts,
      () => record.$.snapshot,
    ];
  });

  function perform({ verb, end, targets }) {
    const record = records.get(end.key);
    const shape = (list) => (end.isMany ? list : (list[0] ?? null));
    const given = targets.map((key) => records.get(key));
    if (verb === 'refresh') put(end.key, {}, { [end.name]: shape(targets) });
    else if (verb === 'remove') store.syncRemoval(ref(end.key));
    else if (verb === 'rollback') record.$.rollback();
    else if (verb === 'set') record[end.name] = shape(given);
    else if (verb === 'add') record.$.relationship(end.name).add(given);
    else if (verb === 'take') record.$.relationship(end.name).remove(given);
    else record[end.name].reverse();
  }
  return { store, records, members, readings, perform };
}

function run(kind, choices) {
  const { ends } = kind;
  const { store, records, members, readings, perform } = start(kind);
  const isLive = (key) => !records.get(key).$.isRemoved;
  const shown = () =>
    new Pairs(
      ends
        .filter(({ key }) => isLive(key))
        .flatMap((end) => members(end).map((target) => `${end.key} ${end.name} ${target}`)),
    );
  const seen = readings.map(() => []);
  const stops = readings.map((read, at) => autorun(() => seen[at].push(read())));
  let changeSet = [];
  store.subscribe((changes) => changeSet.push(...changes));
  const server = new Pairs();
  const steps = [];

  for (const [choice, at, picks] of choices) {
    const end = ends[at % ends.length];
    const candidates = keysOf(end.targets).filter(isLive);
    const picked = picks.flatMap((pick) => candidates[pick % candidates.length] ?? []);
    const targets = [...new Set(picked)].slice(0, end.isMany ? undefined : 1);
    const isListOnly = !end.isMany && /add|take|reverse/.test(choice);
    const verb = !isLive(end.key) ? 'refresh' : isListOnly ? 'set' : choice;
    const before = { members: members(end), snapshots: new Map() };
    for (const record of records.values()) before.snapshots.set(record, record.$.snapshot);
    const wasLive = isLive(end.key);
    for (const values of seen) values.splice(0, values.length - 1);
    changeSet = [];

    steps.push({ verb, end, targets });
    perform(steps.at(-1));

    if (verb === 'refresh') server.put(ends, end, targets);
    if (verb === 'remove') {
      for (const own of ends) if (own.key === end.key) server.put(ends, own, []);
    }
    const expected = {
      set: targets,
      add: [...new Set([...before.members, ...targets])],
      take: before.members.filter((key) => !targets.includes(key)),
      reverse: before.members.toReversed(),
    }[verb];
    if (verb === 'add') expect(members(end).sort()).toEqual(expected.sort());
    else if (expected) expect(members(end)).toEqual(expected);

    // What shows is the server's links, with each dirty field set to what it says it holds.
    const rebuilt = new Pairs(server);
    for (const each of ends) {
      const change = isLive(each.key) && records.get(each.key).$.changes[each.name];
      if (change) rebuilt.put(ends, each, [change.to ?? []].flat().map(keyOf));
    }
    expect([...shown()].sort()).toEqual([...rebuilt].sort());

    // A store that nothing has observed has none of these cells, so none can be stale.
    const fresh = start(kind);
    for (const step of steps) {
      fresh.perform(step);
      // A member that leaves a mirrored list and returns keeps its place unless the list was read.
      for (const { key, name } of ends) fresh.records.get(key).$.relationship(name).identifiers;
    }
    for (const [index, [old, ...woken]] of seen.entries()) {
      const value = fresh.readings[index]();
      const wanted = isDeepStrictEqual(value, old) ? [] : [value];
      if (!isDeepStrictEqual(woken, wanted)) expect(woken, `${readings[index]}`).toEqual(wanted);
    }

    if (verb === 'remove' || !wasLive) continue;
    for (const [record, snapshot] of before.snapshots) {
      if (record.$.isRemoved) continue;
      const reversed = { ...record.$.snapshot };
      for (const change of changeSet) {
        if (change.record === record) reversed[change.field] = change.from;
      }
      if (!isDeepStrictEqual(reversed, snapshot)) expect(reversed).toEqual(snapshot);
    }
  }

  // Assigning what a change set says was there brings the links back.
  const links = [...shown()].sort();
  changeSet = [];
  store.batch(() => {
    for (const record of records.values()) record.$.rollback();
  });
  expect([...shown()].sort()).toEqual([...server].sort());
  for (const { record, field, from } of changeSet.splice(0)) record.$.set(field, from);
  expect([...shown()].sort()).toEqual(links);
  for (const stop of stops) stop();
}

describe('inverses through edits, rollback, refresh and removal', () => {
  const choice = fc.tuple(
    fc.constantFrom(...VERBS),
    fc.nat(11),
    fc.array(fc.nat(5), { maxLength: 3 }),
  );

  it.each(Object.entries(KINDS))('agree with a rebuild from scratch: %s', (_, sides) => {
    const kind = describeKind(sides);
    const choices = fc.array(choice, { maxLength: 24, size: 'max' });
    fc.assert(
      fc.property(choices, (steps) => run(kind, steps)),
      { seed: 1, numRuns: 100 },
    );
  });
});
