import { Collection } from 'jsonapi-live';
import * as react from 'jsonapi-live/react';
import * as vue from 'jsonapi-live/vue';
import { createElement, memo } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { createApp, h, nextTick } from 'vue';
import { sample, time } from '../harness/measure.mjs';

const label = (article) => `${article.title} by ${article.author.name}`;

function inReact(useArticle) {
  return (element, query, rendered) => {
    const Row = memo(({ article }) => {
      rendered('rows');
      return createElement('li', null, label(useArticle(article)));
    });
    function List() {
      rendered('lists');
      const { records } = react.useLocal(query);
      return records.map((article) => createElement(Row, { key: article.$.lid, article }));
    }
    const root = createRoot(element);
    flushSync(() => root.render(createElement(List)));
    return { flush: flushSync, unmount: () => root.unmount() };
  };
}

function inVue(element, query, rendered) {
  const Row = ({ article }) => {
    rendered('rows');
    return h('li', label(article));
  };
  Row.props = ['article'];
  const app = createApp({
    setup() {
      const { records } = vue.useLocal(query);
      return () => {
        rendered('lists');
        return records.value.map((article) => h(Row, { key: article.$.lid, article }));
      };
    },
  });
  app.mount(element);
  return { flush: (change) => nextTick(change()), unmount: () => app.unmount() };
}

const SUBJECTS = {
  'React, rows with useRecord': inReact(react.useRecord),
  'React, rows with no hook': inReact((article) => article),
  Vue: inVue,
};

function documentOf(count) {
  const many = (length, make) => Array.from({ length }, (_, index) => make(`${index}`));
  return {
    data: many(count, (id) => ({
      type: 'articles',
      id,
      attributes: { title: `Article ${id}` },
      relationships: { author: { data: { type: 'people', id: `${id % 10}` } } },
    })),
    included: many(10, (id) => ({ type: 'people', id, attributes: { name: `Author ${id}` } })),
  };
}

/** Mounts a list, changes one record, then refreshes all. Gives each step's time and renders. */
export async function round({ subject, count }) {
  const store = new Collection();
  const [, article] = store.sync(documentOf(count));
  const element = document.createElement('ul');
  const figures = {};
  let renders;
  async function step(name, work) {
    renders = { rows: 0, lists: 0 };
    figures[name] = await time(work);
    Object.assign(figures, { [`${name}Rows`]: renders.rows, [`${name}Lists`]: renders.lists });
  }

  let app;
  await step('mount', () => {
    app = SUBJECTS[subject](element, store.query('articles'), (kind) => renders[kind]++);
  });
  await step('change', () => app.flush(() => article.$.set('title', 'Changed')));
  const same = documentOf(count);
  await step('refresh', () => app.flush(() => void store.sync(same)));

  const shown = [...element.children].map((row) => row.textContent);
  app.unmount();
  if (shown.length !== count || shown[1] !== 'Changed by Author 1') {
    throw new Error(`${subject} shows the wrong rows.`);
  }
  return figures;
}

export function rendering({ sampling, ...input }) {
  return sample(() => round(input), sampling);
}

export default async function run({ quick, inChromium }) {
  const count = 1000;
  const sampling = quick ? { patience: 0 } : {};
  const subjects = Object.keys(SUBJECTS);
  const browser = await inChromium(
    'rendering',
    subjects.map((subject) => ({ subject, count, sampling })),
  );
  if (!browser) throw new Error('The render suite needs chromium on PATH.');
  const columns = {
    mount: 'Mount, ms',
    change: 'One change, ms',
    changeRows: 'Rows rendered',
    refresh: 'Identical refresh, ms',
    refreshRows: 'Rows rendered',
  };
  return [
    {
      title: `A list of ${count.toLocaleString('en')} rows, in Chromium ${browser.version}`,
      columns: ['Subject', ...Object.values(columns)],
      rows: browser.results.map((figures, index) => [
        subjects[index],
        ...Object.keys(columns).map((name) => figures[name]),
      ]),
    },
  ];
}
