import { inspect } from 'node:util';
import { attr, hasOne, isSame, resource } from 'jsonapi-live';
import { autorun, computed, configure, observable } from 'mobx';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ids, open, openBlog, ref, res, watch } from '../../../../test/support/documents';

describe('find and findAll', () => {
  it('follow a record that arrives and leaves, and nothing else', () => {
    const { store, put } = open();
    const found = watch(() => store.find('a', 1)?.id);
    const all = watch(() => ids(store.findAll('a')));
    put('b:1', {}, { a: 'a:1' });
    put('a:2');
    put('a:1').n = 1;
    store.syncRemoval(ref('a:1'));
    expect(found).toEqual([undefined, '1', undefined]);
    expect(all).toEqual([[], ['2'], ['2', '1'], ['2']]);
  });

  it('give the same list until it changes, whatever a caller does to it', () => {
    const { store } = open();
    store.sync({ data: [res('a:1'), res('a:2')] });
    expect(store.findAll('a')).toBe(store.findAll('a'));
    store.findAll('a').reverse();
    expect(ids(store.findAll('a'))).toEqual(['1', '2']);
    store.findAll('a').pop();
    expect(ids(store.findAll('a'))).toEqual(['1', '2']);
  });
});

describe('tracking', () => {
  it('wakes only the readers of a changed field, and keeps the references of equal data', () => {
    const { put } = open();
    const refresh = (n) =>
      put('a:1', { n, deep: { list: [1] } }, { b: ['b:1'] }, { meta: { m: 1 }, links: { x: '/' } });
    const record = refresh(1);
    const read = () => [record.deep, record.b, record.bId, record.getMeta(), record.getLinks()];
    const others = watch(read);
    const numbers = watch(() => record.n);
    refresh(1);
    refresh(2);
    expect([numbers, others.length]).toEqual([[1, 2], 1]);
    for (const [at, value] of read().entries()) expect(value).toBe(others[0][at]);
  });

  it('wakes the readers of a field, or of the keys, when it first appears', () => {
    const { put } = open();
    const record = put('a:1');
    const late = watch(() => record.late);
    const keys = watch(() => Object.keys(record).join());
    const has = watch(() => 'late' in record);
    put('a:2', { late: 2 });
    put('a:1', { late: 1 });
    expect(late).toEqual([undefined, 1]);
    expect(keys).toEqual(['id,type', 'id,type,late']);
    expect(has).toEqual([false, true]);
  });

  it('works in computed values, and is quiet in strict mode', () => {
    const warn = vi.spyOn(console, 'warn');
    configure({ enforceActions: 'always', observableRequiresReaction: true });
    onTestFinished(() => {
      configure({ enforceActions: 'observed', observableRequiresReaction: false });
      warn.mockRestore();
    });
    const { store, put } = open();
    const total = computed(() => store.findAll('a').reduce((sum, { n }) => sum + n, 0));
    const seen = watch(() => total.get());
    put('a:1', { n: 1 }).n += 1;
    store.add('a', { n: 5 });
    expect(seen).toEqual([0, 1, 2, 7]);
    expect(warn).not.toHaveBeenCalled();
  });

  it('does not make a reaction depend on what it writes', () => {
    const record = open().put('a:1', { n: 1, m: 1 });
    const runs = watch(() => {
      record.n = 2;
      record.$.update((draft) => draft.m++);
    });
    record.$.update({ n: 3, m: 5 });
    expect(runs).toHaveLength(1);
  });

  it('is current after its last reader has gone, and inside MobX containers', () => {
    const { put } = open();
    const record = put('a:1', { n: 1 });
    autorun(() => record.n)();
    put('a:1', { n: 2 });
    const state = observable({ record });
    const seen = watch(() => state.record.n);
    record.n = 3;
    expect(state.record).toBe(record);
    expect(seen).toEqual([2, 3]);
  });
});

describe('a record as an object', () => {
  function cyclic() {
    const { put } = open();
    const person = put('people:9', { name: 'Ada' }, { articles: ['articles:1'] });
    return {
      person,
      article: put('articles:1', { title: 'T', deep: [1] }, { author: 'people:9' }),
    };
  }

  it('spreads its id, type and attributes, and serializes relationships as identifiers', () => {
    const { article } = cyclic();
    const plain = { id: '1', type: 'articles', title: 'T', deep: [1] };
    expect({ ...article }).toEqual(plain);
    expect(JSON.parse(JSON.stringify(article))).toEqual({ ...plain, author: ref('people:9') });
    expect(structuredClone(article.toJSON())).toEqual(article.$.snapshot);
  });

  it('shows its fields when logged', () => {
    const { article, person } = cyclic();
    article.deep.push(2);
    expect(inspect(article)).toMatch(/title: 'T'.*deep: \[ 1, 2 \].*type: 'people'/s);
    expect(inspect(person.articles)).toContain("title: 'T'");
    expect(inspect(article.deep)).toBe('[ 1, 2 ]');
  });

  it('works with matchers, await and text conversion', async () => {
    const { article, person } = cyclic();
    expect(article).toEqual(cyclic().article);
    expect(article).not.toEqual(person);
    expect(article).toMatchObject({ authorId: '9', author: { name: 'Ada' } });
    expect(() => expect(article).toMatchObject({ title: 'other' })).toThrow('to match object');
    expect(await article).toBe(article);
    expect(`${article}`).toBe('[object Object]');
    expect([isSame(article, person.articles[0]), isSame(article, person)]).toEqual([true, false]);
  });

  it('gives its meta and links, reactively', () => {
    const { put } = open();
    const record = put('a:1');
    const seen = watch(() => [record.getMeta(), record.getLinks(), record.getRelationshipLinks()]);
    put('a:1', {}, { b: { links: { self: '/b' } } }, { meta: { m: 1 }, links: { self: '/a' } });
    put('a:1');
    expect(seen).toEqual([
      [undefined, {}, {}],
      [{ m: 1 }, { self: '/a' }, { b: { self: '/b' } }],
    ]);
  });
});

describe('names', () => {
  const taken = ['id', 'type', '$', 'save', 'toJSON'];
  const free = ['__proto__', 'constructor', 'toString', 'then', 'entry', 'length', 'a b', '0'];

  it.each([...taken, ...free])('round-trips an attribute named %s', (name) => {
    const record = open().put('a:1', { [name]: { x: 1 } });
    record.$.get(name).x = 2;
    record.$.update((draft) => draft[name].x++);
    expect(Object.entries(record.$.toResource().attributes)).toEqual([[name, { x: 3 }]]);
    expect(Object.keys(record.$.changes)).toEqual([name]);
    expect(record.$.clone().$.get(name)).toEqual({ x: 3 });
    expect(record[name] === record.$.get(name)).toBe(free.includes(name));
    expect(JSON.parse(JSON.stringify(record))).toMatchObject(ref('a:1'));
    expect({}.x).toBeUndefined();
  });

  it.each([...taken, ...free])('round-trips a relationship, type and id named %s', (name) => {
    const { put } = open();
    const target = put(`${name}:${name}`);
    const record = put('a:1', {}, { [name]: `${name}:${name}` });
    expect(record.$.get(name)).toBe(target);
    record.$.set(name, null);
    expect(Object.entries(record.$.toResource().relationships)).toEqual([[name, { data: null }]]);
  });

  it('keeps __proto__ inside a value as data', () => {
    const record = open().put('a:1', { deep: {} });
    Reflect.set(record.deep, '__proto__', { x: 1 });
    expect(JSON.stringify(record.deep)).toBe('{"__proto__":{"x":1}}');
    expect(record.deep.x).toBeUndefined();
  });

  it("refuses to overwrite the record's own members", () => {
    const record = open().put('a:1');
    for (const name of taken) expect(() => Reflect.set(record, name, 'x')).toThrow('$.set()');
  });

  it('lets a real field win over nameId and nameMeta', () => {
    const { put } = open();
    const record = put('a:1', {}, { b: { data: ref('b:1'), meta: { m: 1 } } });
    const seen = watch(() => [record.bId, record.bMeta]);
    put('a:1', { bId: 'real', bMeta: 'too' });
    record.bId = 'edited';
    expect(seen.slice(1)).toEqual([
      ['real', 'too'],
      ['edited', 'too'],
    ]);
    expect(record.$.relationship('b').identifiers).toEqual([ref('b:1')]);
  });

  it('applies key case to field names only, and remembers their spelling', () => {
    const attributes = { street_1: 'x', html_URL: 'y', free_form: { inner_key: 1 } };
    const related = { best_friend: { data: ref('a:2'), meta: { my_key: 1 } } };
    const record = open({ keyCase: 'snake' }).put('a:1', attributes, related);
    expect(record).toMatchObject({ street1: 'x', freeForm: { inner_key: 1 }, bestFriendId: '2' });
    expect(record.bestFriendMeta).toEqual({ my_key: 1 });
    record.brandNew = 1;
    expect(record.$.toResource()).toEqual(
      res('a:1', { ...attributes, brand_new: 1 }, { best_friend: 'a:2' }),
    );
  });
});

describe('with a schema', () => {
  it('decodes on first read, not during sync', () => {
    const decode = vi.fn((text) => text.split(','));
    const validate = (text) => ({ value: decode(text) });
    const list = attr({ '~standard': { version: 1, vendor: 'test', validate } });
    const { put } = open({ resources: [resource('a', { list })] });
    decode.mockClear();
    const record = put('a:1', { list: 'x,y' });
    expect(decode).not.toHaveBeenCalled();
    expect([record.list[0], record.list[1], decode.mock.calls.length]).toEqual(['x', 'y', 1]);
  });

  it('confines a bad value to its field, warns once, and recovers', () => {
    const { put, warnings } = openBlog();
    const article = put('articles:1', { title: 'T', publishedAt: '03/02/2001' });
    const field = article.$.field('publishedAt');
    expect([article.title, article.publishedAt, field.value]).toEqual(['T', undefined, undefined]);
    expect([field.state, article.$.isDirty]).toEqual(['error', false]);
    expect(warnings).toEqual([expect.stringContaining('articles "1": publishedAt')]);
    article.$.update((draft) => Object.assign(draft, { title: 'U' }));
    expect(Object.keys(article.$.changes)).toEqual(['title']);
    put('articles:1', { publishedAt: '2001-02-03' });
    expect([field.state, field.value]).toEqual(['set', new Date('2001-02-03')]);
  });

  it('keeps types and fields that it does not declare', () => {
    const { put } = openBlog();
    const article = put('articles:1', { extra: [1] }, { cover: 'images:1' });
    put('images:1', { url: '/x' });
    article.extra.push(2);
    expect([article.extra, article.cover.url]).toEqual([[1, 2], '/x']);
  });

  it('warns of a relationship of another shape, and keeps the rest', () => {
    const { put, warnings } = openBlog();
    const article = put('articles:1', { body: 'B' }, { author: ['people:1', 'people:2'] });
    expect([article.body, article.author]).toEqual(['B', undefined]);
    expect(warnings).toEqual([expect.stringContaining('"author"')]);
  });

  it('has reactive extensions, which win over a field that it does not declare', () => {
    const { put } = openBlog();
    const person = put('people:1', { firstName: 'Ada', lastName: 'Byron' });
    const seen = watch(() => person.fullName);
    put('people:1', { fullName: 'as sent' });
    person.lastName = 'Lovelace';
    expect(seen).toEqual(['Ada Byron', 'Ada Lovelace']);
    expect(person.$.get('fullName')).toBe('as sent');
  });

  it('runs the setters and methods of an extension', () => {
    const counters = resource('a', { n: attr.integer() }).extend((self) => ({
      set half(value) {
        self.n = value * 2;
      },
      next: () => ++self.n,
    }));
    const record = open({ resources: [counters] }).put('a:1', { n: 0 });
    record.half = 2;
    expect(record.next()).toBe(5);
  });

  it('adjusts resources with fromWire, and changes nothing if that throws', () => {
    const fromWire = (sent) => res(`a:${sent.id}`, {}, { b: `b:${sent.attributes.key.trim()}` });
    const { store } = open({ resources: [resource('a', { b: hasOne('b') }, { fromWire })] });
    store.sync({ data: res('b:5'), included: [res('a:1', { key: ' 5 ' })] });
    expect(store.find('a', 1).b).toBe(store.find('b', 5));
    expect(() => store.sync({ data: [res('b:6'), res('a:2')] })).toThrow(TypeError);
    expect(store.find('b', 6)).toBeUndefined();
  });

  it('gives each record its own lasting default of a local attribute', () => {
    let count = 0;
    const fields = {
      isOpen: attr.boolean().local().default(false),
      notes: attr.array(attr.string()).local().default([]),
      key: attr
        .integer()
        .local()
        .default(() => ++count),
      sent: attr.string().default('x'),
    };
    const { store, put } = open({ resources: [resource('a', fields)] });
    const [one, two, made] = [put('a:1'), put('a:2'), store.add('a')];
    expect([one.key, two.key, made.key, one.key]).toEqual([1, 2, 3, 1]);
    expect([one.isOpen, made.isOpen, one.sent]).toEqual([false, false, undefined]);
    one.isOpen = true;
    one.notes.push('n');
    put('a:1');
    expect([one.isOpen, one.notes, two.notes, one.$.isDirty]).toEqual([true, ['n'], [], false]);
    expect(one.$.toResource()).toEqual(ref('a:1'));
    one.$.rollback();
    expect([one.isOpen, one.notes, one.key]).toEqual([false, [], 1]);
  });
});
