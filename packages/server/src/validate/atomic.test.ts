import { expect, it } from 'vitest';
import { validate } from './index';

const pointers = (document) =>
  validate(document, { kind: 'atomic' }).map(({ source }) => source.pointer);
const run = (...operations) =>
  pointers({ 'atomic:operations': operations }).map((at) => at.replace('/atomic:operations', ''));
const saved = { type: 'a', id: '1' };
const local = { type: 'a', lid: 'x' };
const ref = { ...saved, relationship: 'r' };

it.each([
  { op: 'add', data: { type: 'a' } },
  { op: 'add', href: '/a', data: local, meta: {} },
  { op: 'update', data: { ...saved, attributes: { b: 1 } } },
  { op: 'remove', ref: saved },
  { op: 'remove', href: '/a/1' },
  { op: 'remove', href: '/a/1', data: null },
  { op: 'update', ref, data: null },
  { op: 'update', ref, data: saved },
  { op: 'add', ref, data: [saved] },
  { op: 'remove', href: '/a/1/relationships/r', data: [saved] },
])('accepts the operation %j', (operation) => {
  expect(run(operation)).toEqual([]);
});

it.each([
  [{ data: saved }, '/0'],
  [{ op: 'replace' }, '/0/op'],
  [{ op: 'add' }, '/0'],
  [{ op: 'add', data: [saved] }, '/0/data'],
  [{ op: 'update', data: { type: 'a' } }, '/0/data'],
  [{ op: 'remove' }, '/0'],
  [{ op: 'remove', ref: saved, data: [saved] }, '/0/data'],
  [{ op: 'remove', ref: saved, href: '/a/1' }, '/0/href'],
  [{ op: 'remove', ref: { type: 'a' } }, '/0/ref'],
  [{ op: 'remove', ref: { ...saved, lid: 'x' } }, '/0/ref/lid'],
  [{ op: 'add', ref, data: saved }, '/0/data'],
  [{ op: 'remove', ref }, '/0'],
])('rejects the operation %j', (operation, pointer) => {
  expect(run(operation)).toEqual([pointer]);
});

it('lets a lid be declared once, and used only from then on', () => {
  const add = { op: 'add', data: local };
  const update = { op: 'update', data: local };
  expect(run(add, update, update, { op: 'remove', ref: local })).toEqual([]);
  expect(run(update, add)).toEqual(['/0/data/lid']);
  expect(run(add, add)).toEqual(['/1/data']);
});

it('lets an id be added again after its removal', () => {
  const add = { op: 'add', data: saved };
  expect(run(add, { op: 'remove', ref: saved }, add)).toEqual([]);
});

it.each([
  [{ 'atomic:results': [{}, { data: saved }, { data: saved }, { data: null }] }, []],
  [{ errors: [{ status: '409' }] }, []],
  [{ meta: {} }, ['']],
  [{ 'atomic:operations': [] }, ['/atomic:operations']],
  [{ 'atomic:results': [{ data: local }] }, ['/atomic:results/0/data']],
  [{ 'atomic:results': [{}], data: null }, ['/data']],
  [{ 'atomic:results': [{}], errors: [] }, ['/errors']],
  [
    { 'atomic:operations': [{ op: 'remove', ref: saved }], 'atomic:results': [{}] },
    ['/atomic:results'],
  ],
])('checks the top level of %j', (document, expected) => {
  expect(pointers(document)).toEqual(expected);
});
