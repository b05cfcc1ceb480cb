import {
  attr,
  Collection,
  codec,
  type Field,
  hasMany,
  hasOne,
  type RecordOf,
  resource,
} from 'jsonapi-live';
import {
  bind,
  createField,
  createMapperRegistry,
  fromData,
  type Lens,
  lens,
  type Mapper,
  mapper,
  type RowOptions,
  syncRows,
  toData,
} from 'jsonapi-live/mapping';
import { expectTypeOf, it } from 'vitest';

const store = new Collection({
  resources: [
    resource('people', { name: attr.string(), articles: hasMany('articles') }),
    resource('articles', {
      title: attr.string(),
      status: attr.enum(['draft', 'published']),
      publishedAt: attr.date().nullable(),
      author: hasOne('people', { inverse: 'articles' }),
    }),
  ],
});
type Article = RecordOf<typeof store, 'articles'>;
declare const article: Article;

interface Person {
  name: string;
  born: string;
  nick?: string | null;
  home: { city: string; at: [number, number] };
  links: Record<string, string>;
  friends: Person[];
}
declare const person: Person;
const from = lens<Person>();

it('infers the value at a path', () => {
  expectTypeOf(from.at('home.city').get(person)).toEqualTypeOf<string>();
  expectTypeOf(from.at('home.at[1]').get(person)).toEqualTypeOf<number>();
  expectTypeOf(from.at('friends[0].name').get(person)).toEqualTypeOf<string | undefined>();
  expectTypeOf(from.at('links["a.b"]').get(person)).toEqualTypeOf<string | undefined>();
  expectTypeOf(from.at('name').set(person, 'Ada')).toEqualTypeOf<Person>();
  const deep = lens<Article>().at('author.articles[0].author.name');
  expectTypeOf(deep.get(article)).toEqualTypeOf<string | undefined>();
  expectTypeOf(lens('any.thing').get(person)).toBeAny();
  expectTypeOf(lens().at('a[0]').each(String).get(person)).toEqualTypeOf<string[]>();
  expectTypeOf(from.at(person.name).get(person)).toBeUnknown();
  // @ts-expect-error: misspelt
  from.at('friends[0].nme');
  // @ts-expect-error: not a list
  from.at('home[0]');
  // @ts-expect-error: not text
  from.at('name').set(person, 1);
});

it('infers each step', () => {
  expectTypeOf(from.at('born').pipe(codec.date())).toEqualTypeOf<Lens<Person, Date>>();
  expectTypeOf(from.at('name').pipe(codec.integer())).toEqualTypeOf<Lens<Person, number>>();
  expectTypeOf(from.at('nick').orElse('').get(person)).toEqualTypeOf<string>();
  expectTypeOf(from.at('nick').orElse(null).get(person)).toEqualTypeOf<string | null>();
  expectTypeOf(from.at('nick').ifPresent().get(person)).toEqualTypeOf<string | undefined>();
  const size = from.at('nick').ifPresent((nick) => nick.length);
  expectTypeOf(size.get(person)).toEqualTypeOf<number | undefined>();
  expectTypeOf(from.join('name', 'home.at[0]').get(person)).toEqualTypeOf<[string, number]>();
  const friends = from.at('friends');
  const names = friends.sort('-home.city').filter((friend) => friend.nick);
  expectTypeOf(names.each((friend) => friend.name).get(person)).toEqualTypeOf<string[]>();
  expectTypeOf(friends.reduce((n, { name }) => n + name.length, 0).get(person)).toBeNumber();
  // @ts-expect-error: one-way
  friends.count().set;
  // @ts-expect-error: not a list
  from.at('name').count();
  // @ts-expect-error: misspelt
  friends.sort('-nme');
  // @ts-expect-error: misspelt
  from.join('name', 'brn');
  // @ts-expect-error: may be missing
  from.at('nick').pipe(codec.date());
});

it('infers a target, or checks a stated one', () => {
  const card = mapper((from: Lens<Article>) => ({
    text: from.at('title'),
    count: from.at('author.articles').count(),
  }));
  expectTypeOf(card.convert(article)).toEqualTypeOf<{ text: string; count: number }>();
  card.observe(article, { text: '', count: 0 }, (change) => {
    if (change.field === 'count') expectTypeOf(change.to).toBeNumber();
  });
  // @ts-expect-error: another source
  card.convert(person);
  // @ts-expect-error: a field is missing
  mapper<Person, { a: string; b: string }>((from) => ({ a: from.at('name') }));
  // @ts-expect-error: another type
  mapper<Person, { a: number }>((from) => ({ a: from.at('name') }));

  type Tree = { text: string; kids: Tree[] };
  const tree: Mapper<Person, Tree> = mapper((from) => ({
    text: from.at('name'),
    kids: from.at('friends').each(tree),
  }));

  const edit = mapper<Person, Partial<Article>>((from) => ({ title: from.at('nick').ifPresent() }));
  expectTypeOf(edit.update(person, article)).toEqualTypeOf<Article>();
});

it('allows only two-way steps in a two-way mapper', () => {
  const home = mapper.twoWay((from: Lens<Person['home']>) => ({ town: from.at('city') }));
  const form = mapper.twoWay((from: Lens<Person>) => ({
    born: from.at('born').pipe(codec.date()),
    home: from.at('home').pipe(home),
  }));
  expectTypeOf(form.convert(person)).toEqualTypeOf<{ born: Date; home: { town: string } }>();
  expectTypeOf(form.flip().convert).returns.toEqualTypeOf<Person>();

  const oneWay = mapper((from: Lens<Person>) => ({ name: from.at('name') }));
  // @ts-expect-error: one-way
  oneWay.flip();
  // @ts-expect-error: a function
  mapper.twoWay((from: Lens<Person>) => ({ a: from.at('name').map((name) => name) }));
  // @ts-expect-error: a list step
  mapper.twoWay<Person, { a: number }>((from) => ({ a: from.at('friends').count() }));
  // @ts-expect-error: a one-way mapper
  mapper.twoWay((from: Lens<Person>) => ({ a: from.at('friends').each(oneWay) }));
  const length = codec({ decode: (text: string) => text.length });
  // @ts-expect-error: a one-way codec
  mapper.twoWay((from: Lens<Person>) => ({ a: from.at('name').pipe(length) }));
  // @ts-expect-error: not every string is a status
  mapper.twoWay<Article, { status: string }>((from) => ({ status: from.at('status') }));

  const registry = createMapperRegistry({ person: { form, card: oneWay } });
  expectTypeOf(registry.get('person', 'card')).toEqualTypeOf(oneWay);
  expectTypeOf(registry.get('form', 'person').convert).returns.toEqualTypeOf<Person>();
  // @ts-expect-error: one-way
  registry.get('card', 'person');
});

it('types standalone fields by their attributes', () => {
  const title = createField(attr.string());
  const status = createField(attr.enum(['draft', 'published']));
  expectTypeOf(title).toExtend<Field<string>>();
  // @ts-expect-error: not text
  createField(attr.string(), { value: 1 });

  bind(article.$.field('title'), title, { twoWay: true });
  bind(status, title);
  // @ts-expect-error: not every string is a status
  bind(title, status);
  // @ts-expect-error: nor on the way back
  bind(status, title, { twoWay: true });
  // @ts-expect-error: nor on the way there
  bind(title, status, { twoWay: true });

  const form = { title, more: { tags: createField(attr.array(attr.string())) }, attempts: 0 };
  expectTypeOf(toData(form)).toEqualTypeOf<{ title: string; more: { tags: string[] } }>();
  fromData(form, { more: { tags: [] } });
  // @ts-expect-error: not text
  fromData(form, { title: 1 });
});

it('checks the options of syncRows against the schema and the rows', () => {
  const rows = [{ key: 1, head: { text: 'a' }, by: { name: 'Ada' } }];
  const result = syncRows(store, 'articles', rows, {
    mapping: { id: 'key', title: 'head.text', author: 'by' },
    match: ['title', 'author'],
    prepare: (row) => (row.key ? row : null),
    prune: { status: 'draft', 'author.name': 'Ada' },
    related: { author: { match: 'name', mapping: { name: 'name' } } },
  });
  expectTypeOf(result.inserted).toEqualTypeOf<Article[]>();
  expectTypeOf(result.related.author?.updated[0]?.name).toEqualTypeOf<string | undefined>();
  syncRows(store.untyped, 'any', rows, { mapping: { a: 'key' }, related: { b: { type: 'c' } } });
  syncRows(store, 'articles', JSON.parse(''), { mapping: { title: 'any.thing' } });

  const options: RowOptions = { mapping: { title: 'head.text' }, insert: 'always' };
  syncRows(store.untyped, 'articles', rows, options);
  syncRows(store, 'articles', rows, { match: 'title' });

  type Row = (typeof rows)[number];
  const good = mapper((from: Lens<Row>) => ({ id: from.at('key'), title: from.at('head.text') }));
  const bad = mapper((from: Lens<Row>) => ({ title: from.at('key') }));
  syncRows(store, 'articles', rows, { mapping: good });
  // @ts-expect-error: a title is text
  syncRows(store, 'articles', rows, { mapping: bad });
  // @ts-expect-error: misspelt type
  syncRows(store, 'article', rows);
  // @ts-expect-error: misspelt field
  syncRows(store, 'articles', rows, { mapping: { titel: 'head.text' } });
  // @ts-expect-error: misspelt path
  syncRows(store, 'articles', rows, { mapping: { id: 'key', title: 'head.txt' } });
  // @ts-expect-error: a to-many identifies nothing
  syncRows(store, 'people', rows, { match: 'articles' });
  // @ts-expect-error: misspelt nested field
  syncRows(store, 'articles', rows, { related: { author: { match: 'nme' } } });
  // @ts-expect-error: not a status
  syncRows(store, 'articles', rows, { prune: { status: 'gone' } });
});
