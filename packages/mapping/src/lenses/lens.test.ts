import fc from 'fast-check';
import { Collection, ConversionError, codec } from 'jsonapi-live';
import { lens } from 'jsonapi-live/mapping';
import { describe, expect, it } from 'vitest';

const person = () => ({
  name: 'Ada',
  address: { city: 'London' },
  friends: [
    { name: 'Mary', born: '1780-12-26', books: 4 },
    { name: 'Charles', born: '1791-12-26', books: 6 },
  ],
});

describe('paths', () => {
  it('reads names, positions and quoted names', () => {
    expect(lens('friends[1].name').get(person())).toBe('Charles');
    expect(lens('[0]["a.b"][1]').get([{ 'a.b': [1, 2] }])).toBe(2);
  });

  it('reads undefined past anything missing', () => {
    expect(lens('friends[5].name').get(person())).toBeUndefined();
    expect(lens('a.b').get({ a: null })).toBeUndefined();
  });

  it.each(['', '.a', 'a.', 'a..b', 'a[', 'a[x]', 'a[-1]', 'a[0]b', 7])('refuses %j', (path) => {
    expect(() => lens(path)).toThrow(/is not a path/);
  });

  it('sets a copy that shares what did not change', () => {
    const before = person();
    const after = lens('friends[0].name').set(before, 'Augustus');
    expect(before).toEqual(person());
    expect(after.friends[0].name).toBe('Augustus');
    expect(after.address).toBe(before.address);
    expect(after.friends[1]).toBe(before.friends[1]);
    expect(lens('address').set(before, { city: 'London' })).toBe(before);
  });

  it('makes the objects and lists on the way', () => {
    expect(lens('a[0].b').set({}, 1)).toEqual({ a: [{ b: 1 }] });
  });

  it('keeps the class of what it copies', () => {
    class Point {
      x = 1;
    }
    const moved = lens('x').set(new Point(), 2);
    expect(moved).toBeInstanceOf(Point);
    expect(moved.x).toBe(2);
  });

  it('says why it cannot set', () => {
    expect(() => lens('name.first').set(person(), 'x')).toThrow(/name\.first must be an object/);
    const record = new Collection().add('people', { name: 'Ada' });
    expect(() => lens('name').set(record, 'x')).toThrow(/belongs to a record/);
    expect(record.name).toBe('Ada');
  });

  it('treats inherited names as data', () => {
    expect(lens('constructor').get({})).toBeUndefined();
    const polluted = lens('__proto__.x').set({}, 1);
    expect(JSON.stringify(polluted)).toBe('{"__proto__":{"x":1}}');
    lens('constructor.prototype.x').set({}, 1);
    expect({}.x).toBeUndefined();
  });

  it('reads back what it set, and keeps only the last value', () => {
    const key = fc.oneof(fc.nat(3), fc.constantFrom('a', 'b.c', '__proto__', 'toString', ''));
    fc.assert(
      fc.property(fc.array(key, { minLength: 1 }), fc.jsonValue(), fc.integer(), (keys, a, b) => {
        const at = lens(keys.map((each) => `[${JSON.stringify(each)}]`).join(''));
        expect(at.get(at.set(undefined, a))).toEqual(a);
        expect(at.set(at.set(undefined, a), b)).toEqual(at.set(undefined, b));
      }),
      { seed: 8 },
    );
  });
});

describe('composition', () => {
  it('goes through another lens', () => {
    const name = lens('friends[0]').pipe(lens('name'));
    expect(name.get(name.set(person(), 'Augustus'))).toBe('Augustus');
  });

  it('goes through a codec both ways, and names the path of a failure', () => {
    const born = lens('friends[0].born').pipe(codec.date());
    expect(born.get(person())).toEqual(new Date('1780-12-26'));
    expect(born.set(person(), new Date(0)).friends[0].born).toBe('1970-01-01T00:00:00.000Z');
    expect(born.set(person(), new Date('1780-12-26')).friends[0].born).toBe('1780-12-26');
    const bad = { friends: [{ born: 'soon' }] };
    expect(born.tryGet(bad).issues[0].path).toEqual(['friends', 0, 'born']);
    expect(() => born.get(bad)).toThrow(ConversionError);
    expect(born.trySet(person(), 'never').issues[0].path).toEqual(['friends', 0, 'born']);
  });

  it('sets a part of an encoded value, but not of an unreadable one', () => {
    const json = codec({ decode: (text) => JSON.parse(text), encode: (x) => JSON.stringify(x) });
    const theme = lens('settings').pipe(json).at('theme');
    expect(theme.set({ settings: '{"a":1}' }, 'dark').settings).toBe('{"a":1,"theme":"dark"}');
    expect(theme.set({}, 'dark').settings).toBe('{"theme":"dark"}');
    expect(theme.trySet({ settings: '{' }, 'dark').ok).toBe(false);
  });

  it('takes a hand-written step', () => {
    const size = { get: (map) => map.get('size'), set: (map, n) => new Map(map).set('size', n) };
    const step = lens('map').pipe(size);
    expect(step.get(step.set({ map: new Map() }, 3))).toBe(3);
    expect(() => lens().pipe('size')).toThrow(/A step must be/);
  });

  it('joins several paths, both ways', () => {
    const both = lens().join('name', 'address.city');
    expect(both.map((parts) => parts.join(' of ')).get(person())).toBe('Ada of London');
    expect(both.set({}, ['A', 'B'])).toEqual({ name: 'A', address: { city: 'B' } });
  });

  it('falls back only for null and undefined', () => {
    const read = lens('a').orElse('none').get;
    expect([{}, { a: null }, { a: '' }, { a: 0 }].map(read)).toEqual(['none', 'none', '', 0]);
  });

  it('cannot set through a one-way step', () => {
    expect(() => lens('friends').count().set(person(), 5)).toThrow(/one-way step/);
  });
});

describe('lists', () => {
  const friends = lens('friends');

  it('counts, maps, filters and reduces', () => {
    expect(friends.count().get(person())).toBe(2);
    expect(friends.each(lens('name')).get(person())).toEqual(['Mary', 'Charles']);
    const prolific = friends.filter((friend) => friend.books > 5).each((friend) => friend.name);
    expect(prolific.get(person())).toEqual(['Charles']);
    expect(friends.reduce((sum, friend) => sum + friend.books, 0).get(person())).toBe(10);
  });

  it('starts each reduction afresh', () => {
    const books = friends.reduce((all, { name, books }) => {
      all[name] = (all[name] ?? 0) + books;
      return all;
    }, {});
    books.get(person());
    expect(books.get(person())).toEqual({ Mary: 4, Charles: 6 });
  });

  it('sorts a copy, by items, a path or a comparison', () => {
    const source = person();
    const names = (order) => friends.sort(order).each(lens('name')).get(source);
    expect(names('name')).toEqual(['Charles', 'Mary']);
    expect(names('-books')).toEqual(['Charles', 'Mary']);
    expect(names((a, b) => a.books - b.books)).toEqual(['Mary', 'Charles']);
    expect(lens().sort().get([10, null, 9])).toEqual([9, 10, null]);
    expect(source).toEqual(person());
  });

  it('takes a missing list as empty, and refuses anything else', () => {
    expect(friends.count().get({})).toBe(0);
    expect(friends.each(String).get({ friends: null })).toEqual([]);
    expect(() => friends.count().get({ friends: 'many' })).toThrow('friends must be a list');
  });

  it('reports every bad item', () => {
    const { issues } = lens('sizes')
      .each(codec.integer())
      .tryGet({ sizes: ['x', 1, 'y'] });
    expect(issues.map(({ path }) => path.join())).toEqual(['sizes,0', 'sizes,2']);
  });
});
