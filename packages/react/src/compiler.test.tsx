// @vitest-environment happy-dom
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { transformFileSync } from '@babel/core';
import { transformSync } from 'esbuild';
import { createHistory } from 'jsonapi-live';
import * as bindings from 'jsonapi-live/react';
import { version } from 'react';
import { describe, expect, it } from 'vitest';
import { loadedNewsroom, newsroom } from '../../../test/support/newsroom';
import { mount, settle, type } from '../../../test/support/react';

function compile(file: string) {
  const compiled = [];
  const logger = { logEvent: (_, { kind, fnName }) => compiled.push(`${kind} ${fnName}`) };
  const { code } = transformFileSync(file, {
    parserOpts: { plugins: ['jsx'] },
    plugins: [['babel-plugin-react-compiler', { target: version.split('.')[0], logger }]],
  });
  const script = transformSync(code, { loader: 'jsx', jsx: 'automatic', format: 'cjs' }).code;
  const module = { exports: {} };
  const load = (name) => (name === 'jsonapi-live/react' ? bindings : createRequire(file)(name));
  compileFunction(script, ['module', 'require'])(module, load);
  return { ...module.exports, compiled };
}

describe('under the React Compiler', () => {
  const file = join(process.cwd(), 'test/support/compiled-list.jsx');
  const { List, Total, Toolbar, Form, compiled } = compile(file);

  it('has every component compiled', () => {
    const names = ['Mark', 'Row', 'List', 'Total', 'Undo', 'Toolbar', 'Form'];
    expect(compiled).toEqual(names.map((name) => `CompileSuccess ${name}`));
  });

  it('updates records that are passed to functions and to children', async () => {
    const { store } = newsroom();
    const { element } = await mount(<List store={store} />);
    const article = store.find('articles', '1');
    for (const [change, expected] of [
      [() => {}, 'Notes/Ada/maths/light'],
      [() => article.author.$.set('name', 'Emmy'), 'Notes/Emmy/maths/light'],
      [() => article.$.set('views', 1), 'Notes/Emmy/maths/light*'],
      [() => article.tags.push(store.find('tags', '2')), 'Notes/Emmy/maths+fiction/light*'],
      [() => article.tags[1].$.set('name', 'prose'), 'Notes/Emmy/maths+prose/light*'],
      [() => (article.settings.theme = 'dark'), 'Notes/Emmy/maths+prose/dark*'],
      [() => article.$.rollback(), 'Notes/Emmy/maths/light'],
    ]) {
      await settle(change);
      expect(element.querySelector('li').textContent).toBe(expected);
    }
  });

  it('updates an aggregate that was destructured', async () => {
    const { store, article } = await loadedNewsroom();
    const { text } = await mount(<Total store={store} />);
    for (const views of [11, 12]) {
      await settle(() => article.$.set('views', views));
      expect(text()).toBe(`${50 + views}`);
    }
  });

  it('updates the flags of a history', async () => {
    const { store, article } = await loadedNewsroom();
    const history = createHistory(store);
    const { text } = await mount(<Toolbar history={history} />);
    await settle(() => article.$.set('title', 'New'));
    expect(text()).toBe('undo');
    await settle(() => history.undo());
    expect(text()).toBe('nothing');
  });

  it('updates a form and its draft', async () => {
    const { article } = await loadedNewsroom();
    const { element, text } = await mount(<Form article={article} />);
    const input = element.querySelector('input');
    await type(input, '1');
    await type(input, '1.');
    expect([input.value, text()]).toEqual(['1.', '*']);
  });
});
