import { attr, Collection, ConversionError, codec, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMapperRegistry, mapper } from 'jsonapi-live/mapping';
import { autorun, observable, runInAction } from 'mobx';
import { describe, expect, it, vi } from 'vitest';

function blog() {
  const store = new Collection({
    resources: [
      resource('people', { name: attr.string(), articles: hasMany('articles') }),
      resource('articles', {
        title: attr.string(),
        keywords: attr.array(attr.string()),
        settings: attr.json(),
        author: hasOne('people', { inverse: 'articles' }),
      }),
    ],
  });
  const article = store.sync({
    data: {
      type: 'articles',
      id: '1',
      attributes: { title: 'Notes', keywords: ['a'], settings: { theme: 'light', width: 2 } },
      relationships: { author: { data: { type: 'people', id: '9' } } },
    },
    included: [{ type: 'people', id: '9', attributes: { name: 'Ada' } }],
  });
  return { store, article };
}

const form = mapper.twoWay((from) => ({
  headline: from.at('title'),
  keywords: from.at('keywords'),
  theme: from.at('settings.theme'),
  writer: from.at('author.name'),
}));

describe('convert', () => {
  it('makes a value that shares nothing with its source', () => {
    const { article } = blog();
    const view = form.convert(article);
    expect(view).toEqual({ headline: 'Notes', keywords: ['a'], theme: 'light', writer: 'Ada' });
    view.keywords.push('b');
    expect(article.keywords).toEqual(['a']);
    expect(article.$.isDirty).toBe(false);
  });

  it('is reactive', () => {
    const { article } = blog();
    const seen = [];
    autorun(() => seen.push(form.convert(article).writer));
    article.author.name = 'Mary';
    expect(seen).toEqual(['Ada', 'Mary']);
  });

  it('reports every failure with its path in the source, as a value or a throw', () => {
    const line = mapper((from) => ({ count: from.at('qty').pipe(codec.integer()) }));
    const order = mapper((from) => ({
      lines: from.at('cart.items').each(line),
      total: from.map((_, fail) => fail('cannot be added up')),
    }));
    const source = { cart: { items: [{ qty: 1 }, { qty: 'x' }, null] } };
    const { issues } = order.tryConvert(source);
    expect(issues.map(({ path }) => path.join('.'))).toEqual([
      'cart.items.1.qty',
      'cart.items.2',
      'total',
    ]);
    expect(() => order.convert(source)).toThrow(ConversionError);
  });

  it('leaves out a field that is not present', () => {
    const patch = mapper((from) => ({ at: from.at('time').ifPresent(codec.date()) }));
    expect(Object.keys(patch.convert({ time: null }))).toEqual([]);
    expect(patch.convert({ time: '2001-02-03' }).at).toEqual(new Date('2001-02-03'));
    expect(patch.update({}, { at: 'kept' })).toEqual({ at: 'kept' });
  });

  it('recurses', () => {
    const tree = mapper.twoWay((from) => ({ text: from.at('t'), kids: from.at('c').each(tree) }));
    const source = { t: 'a', c: [{ t: 'b', c: [] }] };
    expect(tree.convert(source)).toEqual({ text: 'a', kids: [{ text: 'b', kids: [] }] });
    expect(tree.flip().convert(tree.convert(source))).toEqual(source);
  });

  it('stops at the first cycle of a dense web, and works again afterwards', () => {
    const web = mapper((from) => ({ peers: from.at('peers').each(web) }));
    const nodes = Array.from({ length: 40 }, () => ({}));
    for (const node of nodes) node.peers = nodes.filter((other) => other !== node);
    expect(web.tryConvert(nodes[0]).issues).toEqual([
      { path: ['peers', 0, 'peers', 0], message: expect.stringMatching(/leads back to itself/) },
    ]);
    const leaf = {};
    expect(web.convert({ peers: [leaf, leaf] }).peers).toHaveLength(2);
  });

  it('refuses data that is nested without end', () => {
    const chain = mapper((from) => ({ next: from.map(() => ({})).pipe(chain) }));
    expect(() => chain.convert({})).toThrow(/200 levels/);
  });

  it('takes any field name', () => {
    const odd = mapper((from) => Object.fromEntries([['__proto__', from.at('a')]]));
    expect(JSON.stringify(odd.convert({ a: { x: 1 } }))).toBe('{"__proto__":{"x":1}}');
    expect(Object.getPrototypeOf(odd.update({ a: { x: 1 } }, {}))).toBe(Object.prototype);
  });

  it('serves as the codec of an attribute', () => {
    const point = mapper.twoWay((from) => ({ x: from.at('[0]'), y: from.at('[1]') }));
    const store = new Collection({ resources: [resource('pins', { at: attr(point.codec) })] });
    const pin = store.sync({ data: { type: 'pins', id: '1', attributes: { at: [1, 2] } } });
    pin.at.y = 5;
    expect(pin.$.toResource().attributes).toEqual({ at: [1, 5] });
  });

  it('refuses a definition that cannot work', () => {
    expect(() => mapper({})).toThrow(/takes a function/);
    const counted = mapper.twoWay((from) => ({ n: from.at('list').count() }));
    expect(() => counted.convert({})).toThrow(/"n" of a two-way mapper has a one-way step/);
  });
});

describe('update', () => {
  it('edits only what differs in records, in one transaction', () => {
    const { store, article } = blog();
    const listener = vi.fn();
    store.subscribe(listener);
    const edited = { ...form.convert(article), theme: 'dark', writer: 'Mary' };
    expect(form.flip().update(edited, article)).toBe(article);
    expect(Object.keys(article.$.changes)).toEqual(['settings']);
    expect(article.settings).toEqual({ theme: 'dark', width: 2 });
    expect(article.author.$.changes).toEqual({ name: { from: 'Ada', to: 'Mary' } });
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('does not write back a fallback or another spelling of the same value', () => {
    const both = mapper.twoWay((from) => ({
      note: from.at('note').orElse(''),
      day: from.at('day').pipe(codec.date()),
    }));
    const source = { note: null, day: '2001-02-03' };
    expect(both.flip().update(both.convert(source), { ...source })).toEqual(source);
  });

  it('puts several fields into one object that it has to make', () => {
    const flat = mapper.twoWay((from) => ({ x: from.at('at.x'), y: from.at('at.y') }));
    expect(flat.flip().update({ x: 1, y: 2 }, {})).toEqual({ at: { x: 1, y: 2 } });
  });

  it('changes nested instances in place, and replaces nested plain data', () => {
    class Byline {
      name = '';
    }
    const byline = mapper((from) => ({ name: from.at('name') }));
    const card = mapper((from) => ({ a: from.at('x').pipe(byline), b: from.at('x').pipe(byline) }));
    const [a, b] = [new Byline(), Object.freeze({ name: '', extra: 1 })];
    const target = card.update({ x: { name: 'Ada' } }, { a, b });
    expect(target.a).toBe(a);
    expect(target).toEqual({ a: { name: 'Ada' }, b: { name: 'Ada', extra: 1 } });
  });

  it('changes nothing if a value fails, and names the field going backward', () => {
    const both = mapper.twoWay((from) => ({
      name: from.at('n'),
      age: from.at('a').pipe(codec.integer()),
    }));
    const target = { n: 'Ada', a: 36 };
    const result = both.flip().tryUpdate({ name: 'Mary', age: 'old' }, target);
    expect(result.issues[0].path).toEqual(['age']);
    expect(target).toEqual({ n: 'Ada', a: 36 });
  });

  it('takes back its edits if a record refuses one', () => {
    const { article } = blog();
    const moved = mapper((from) => ({ title: from.at('title'), id: from.at('id') }));
    expect(() => moved.update({ title: 'New', id: '2' }, article)).toThrow(/cannot be set/);
    expect(article.title).toBe('Notes');
    expect(article.$.isDirty).toBe(false);
  });

  it('assigns records to relationships', () => {
    const { store, article } = blog();
    const other = store.add('articles');
    mapper((from) => ({ author: from.at('author') })).update(article, other);
    expect(other.author).toBe(article.author);
  });
});

describe('observe', () => {
  it('keeps a target in step with a record, and says which field changed', () => {
    const { article } = blog();
    const [view, changes] = [{}, []];
    const stop = form.observe(article, view, (change) => changes.push(change));
    expect(view.headline).toBe('Notes');
    view.theme = 'my own';
    article.author.name = 'Mary';
    article.keywords.push('b');
    article.settings.width = 3;
    expect(changes).toEqual([
      { field: 'writer', from: 'Ada', to: 'Mary' },
      { field: 'keywords', from: ['a'], to: ['a', 'b'] },
    ]);
    expect(view).toMatchObject({ writer: 'Mary', keywords: ['a', 'b'], theme: 'my own' });
    stop();
    article.title = 'Later';
    expect(view.headline).toBe('Notes');
  });

  it('follows any observable, both ways, with no loop and no warning', () => {
    const warn = vi.spyOn(console, 'warn');
    const { article } = blog();
    const model = observable(form.convert(article));
    const headlines = [];
    autorun(() => headlines.push(model.headline));
    form.observe(article, model);
    form.flip().observe(model, article);
    article.title = 'From the record';
    runInAction(() => model.keywords.push('b'));
    expect(headlines).toEqual(['Notes', 'From the record']);
    expect(article.keywords).toEqual(['a', 'b']);
    expect(warn).not.toHaveBeenCalled();
    warn.mockRestore();
  });

  it('sees a change made in the transaction that started it', () => {
    const { store, article } = blog();
    const view = {};
    store.batch(() => {
      form.observe(article, view);
      article.title = 'Edited';
    });
    expect(view.headline).toBe('Edited');
  });

  it('reports a failure once, and keeps the other fields going', () => {
    const source = observable({ n: '1', link: 'https://example.com/' });
    const both = mapper((from) => ({
      n: from.at('n').pipe(codec.integer()),
      link: from.at('link').map((text) => new URL(text)),
    }));
    const [view, listener, onError] = [{}, vi.fn(), vi.fn()];
    both.observe(source, view, listener, { onError });
    runInAction(() => Object.assign(source, { n: 'x' }));
    runInAction(() => Object.assign(source, { link: 'https://example.org/' }));
    expect([view.n, view.link.host]).toEqual([1, 'example.org']);
    runInAction(() => Object.assign(source, { n: '2' }));
    expect(onError.mock.calls.map(([error]) => error.issues[0].path)).toEqual([['n']]);
    expect(listener.mock.calls.map(([{ field }]) => field)).toEqual(['link', 'n']);
  });
});

describe('a registry', () => {
  const card = mapper((from) => ({ text: from.at('title') }));
  const registry = createMapperRegistry({ article: { card, form } });

  it('finds a mapper by its names, and a two-way one from either end', () => {
    expect(registry.get('article', 'card')).toBe(card);
    expect(registry.get('form', 'article').convert({ headline: 'A' })).toEqual({ title: 'A' });
  });

  it('says when it has none', () => {
    expect(registry.find('card', 'article')).toBeUndefined();
    expect(registry.find('constructor', 'name')).toBeUndefined();
    expect(() => registry.get('card', 'form')).toThrow('no mapper from "card" to "form"');
    expect(() => createMapperRegistry({ card })).toThrow(/source: \{ target/);
  });
});
