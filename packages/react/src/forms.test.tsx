// @vitest-environment happy-dom
import { attr, Collection } from 'jsonapi-live';
import { createField } from 'jsonapi-live/mapping';
import { useDraft, useField } from 'jsonapi-live/react';
import * as React from 'react';
import { describe, expect, it } from 'vitest';
import { loadedNewsroom } from '../../../test/support/newsroom';
import { mount, settle, type } from '../../../test/support/react';

describe('useField', () => {
  async function bind(record, name, options) {
    const seen = { field: undefined, renders: 0 };
    function Input() {
      seen.field = useField(record, name, options);
      seen.renders++;
      return <input {...seen.field.input} />;
    }
    const { element } = await mount(<Input />);
    return { seen, input: element.querySelector('input') };
  }

  it('gives the value, a setter, the errors and the dirty flag', async () => {
    const { article } = await loadedNewsroom();
    const { seen, input } = await bind(article, 'title');
    await settle(() => article.$.set('views', 1));
    expect(seen).toMatchObject({ renders: 1, field: { value: 'Notes', isDirty: false } });
    await type(input, 'x'.repeat(21));
    await settle(() => input.dispatchEvent(new Event('focusout', { bubbles: true })));
    expect(seen.field).toMatchObject({ isDirty: true, errors: [{ message: 'is too long' }] });
    expect(input.getAttribute('aria-invalid')).toBe('true');
    await settle(() => seen.field.setValue('Short'));
    expect([article.title, input.value, seen.field.errors]).toEqual(['Short', 'Short', []]);
  });

  it.each([
    [
      'price',
      ['', '-', '1', '1.', '1.0', '1.05', '1e', '1e2'],
      ['', '-', 1, 1, 1, 1.05, '1e', 100],
    ],
    ['rating', ['4', '', '.5'], [4, null, 0.5]],
    ['author', ['2', ''], [expect.objectContaining({ name: 'Mary' }), null]],
  ])('leaves what is typed into %s as it is', async (name, texts, values) => {
    const { article } = await loadedNewsroom();
    const { input } = await bind(article, name);
    for (const [index, text] of texts.entries()) {
      await type(input, text);
      expect([input.value, article[name]]).toEqual([text, values[index]]);
    }
  });

  it('reports text that is no number, and shows a rollback', async () => {
    const { article } = await loadedNewsroom();
    const { seen, input } = await bind(article, 'views');
    await type(input, '');
    await settle(seen.field.validate);
    expect(seen.field.errors).toHaveLength(1);
    await settle(() => article.$.rollback());
    expect(input.value).toBe('10');
  });

  it('keeps a number a number with no schema', async () => {
    const record = new Collection().add('items', { size: 3 });
    const { input } = await bind(record, 'size');
    await type(input, '');
    expect(record.size).toBe(null);
    await type(input, '2.');
    expect([input.value, record.size]).toEqual(['2.', 2]);
  });

  it('takes a parser and a format', async () => {
    const { article } = await loadedNewsroom();
    article.keywords = ['a', 'b'];
    const { input } = await bind(article, 'keywords', {
      parse: (text) => text.split(' ').filter(Boolean),
      format: (keywords) => keywords.join(' '),
    });
    expect(input.value).toBe('a b');
    await type(input, 'a b c ');
    expect([input.value, article.keywords]).toEqual(['a b c ', ['a', 'b', 'c']]);
  });

  it('takes a standalone field', async () => {
    const price = createField(attr.number(), { value: 1, name: 'price' });
    const Input = () => (
      <input {...useField(price, { format: (value) => value.toFixed(2) }).input} />
    );
    const input = (await mount(<Input />)).element.querySelector('input');
    expect([input.name, input.value]).toEqual(['price', '1.00']);
    await type(input, '2.');
    expect([input.value, price.value]).toEqual(['2.', 2]);
    await settle(() => price.reset(3));
    expect(input.value).toBe('3.00');
  });

  it('is blank with no record', async () => {
    const { input } = await bind(undefined, 'title');
    await type(input, 'lost');
    expect(input.value).toBe('');
  });
});

describe('useDraft', () => {
  async function edit(...subject) {
    const seen = { draft: undefined, copy: undefined };
    function Form({ subject }) {
      const { draft, copy } = Object.assign(seen, useDraft(...subject));
      const { input } = useField(copy, 'title');
      return [<input key="title" {...input} />, `${draft?.isDirty} ${copy?.views}`];
    }
    const app = (...next) => (
      <React.StrictMode>
        <Form subject={next} />
      </React.StrictMode>
    );
    const mounted = await mount(app(...subject));
    return { ...mounted, app, seen, input: mounted.element.querySelector('input') };
  }

  it('keeps edits private until they are saved, and lets server data through', async () => {
    const { article, server } = await loadedNewsroom();
    const { input, text, seen } = await edit(article);
    await type(input, 'Drafted');
    server.update('articles', '1', { views: 11 });
    await settle(() => article.$.reload());
    expect([text(), input.value, article.title]).toEqual(['true 11', 'Drafted', 'Notes']);
    await settle(() => seen.draft.save());
    expect([text(), article.title]).toEqual(['false 11', 'Drafted']);
  });

  it('can be discarded and used again', async () => {
    const { article } = await loadedNewsroom();
    const { input, text, seen } = await edit(article);
    await type(input, 'First');
    await settle(seen.draft.discard);
    expect([text(), input.value]).toEqual(['false 10', 'Notes']);
    await type(input, 'Second');
    await settle(seen.draft.commit);
    expect(article.title).toBe('Second');
  });

  it('starts afresh for another record, and discards when it unmounts', async () => {
    const { articles } = await loadedNewsroom();
    const { input, render, app, seen } = await edit(undefined);
    expect(seen).toEqual({ draft: undefined, copy: undefined });
    await render(app(articles[0]));
    await type(input, 'Left');
    await render(app(articles[1]));
    expect(input.value).toBe('Letters');
    await type(input, 'Left too');
    await render(null);
    expect(seen.draft.isDirty).toBe(false);
  });

  it('finishes a save that was begun before it unmounted', async () => {
    const { article, server } = await loadedNewsroom();
    const { render, seen } = await edit(article);
    server.pause();
    await settle(() => {
      seen.copy.author = seen.draft.add('people', { name: 'Emmy' });
      seen.draft.save();
    });
    await render(null);
    await settle(server.resume);
    expect(server.find('people', server.find('articles', '1').author.id).name).toBe('Emmy');
  });

  it('makes a new record, and another when that is discarded', async () => {
    const { store, server } = await loadedNewsroom();
    const { input, seen } = await edit(store, 'articles', { title: 'Untitled' });
    await type(input, 'Dropped');
    await settle(seen.draft.discard);
    expect([input.value, store.findAll('articles').length]).toEqual(['Untitled', 3]);
    await type(input, 'Created');
    await settle(() => seen.draft.save());
    expect(server.findAll('articles').map((row) => row.title)).toContain('Created');
    expect([input.value, store.findAll('articles').length]).toEqual(['Created', 4]);
  });

  it('keeps its edits while it is out of sight', async () => {
    const { article } = await loadedNewsroom();
    const Form = () => <input {...useField(useDraft(article).copy, 'title').input} />;
    const Never = React.lazy(() => new Promise(() => {}));
    // React 18 has no Activity: there, only Suspense hides.
    const app = (mode) =>
      'Activity' in React ? (
        <React.Activity mode={mode}>
          <Form />
        </React.Activity>
      ) : (
        <React.Suspense>
          <Form />
          {mode === 'hidden' && <Never />}
        </React.Suspense>
      );
    const { element, render } = await mount(app('visible'));
    await type(element.querySelector('input'), 'Kept');
    await render(app('hidden'));
    await render(app('visible'));
    expect(element.querySelector('input').value).toBe('Kept');
  });
});
