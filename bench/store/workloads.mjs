import { checksum, heapUsed, sample, time } from '../harness/measure.mjs';
import { blogDocument, changeOnePercent } from './blog.mjs';
import { expectedRows } from './list-page.mjs';

// Each has `open(options)`, which gives a new store as `{ sync, readRow, autorun?, close? }`.
const SUBJECTS = {
  'jsonapi-live': () => import('./subjects/jsonapi-live.mjs'),
  'warp-drive': () => import('./subjects/warp-drive.mjs'),
  orbit: () => import('./subjects/orbit.mjs'),
  datx: () => import('./subjects/datx.mjs'),
  'jsonapi-datastore': () => import('./subjects/jsonapi-datastore.mjs'),
};

/** By way of bytes, to be one flat string as the text of a response is. */
const toText = (document) =>
  new TextDecoder().decode(new TextEncoder().encode(JSON.stringify(document)));

/** A document's text, and a check that throws unless rows hold the values in that document. */
function prepare(document) {
  const expected = checksum(expectedRows(document));
  return {
    text: toText(document),
    verify(rows) {
      if (checksum(rows) !== expected) throw new Error('The subject read the wrong values.');
    },
  };
}

/** Subjects may keep or change a document, so each round parses its own, off the clock. */
function parse(text, collect = true) {
  const document = JSON.parse(text);
  if (collect) gc();
  return document;
}

/**
 * Opens each round's store while the last one is still alive, as an app's store is. With none left,
 * the collection between rounds makes V8 discard its optimized code, and no round would be warm.
 */
function inTurn(open) {
  const alive = [];
  return (options) => {
    alive.unshift(open(options));
    alive.splice(2)[0]?.close?.();
    return alive[0];
  };
}

async function syncAndRead(store, document) {
  let articles;
  let rows;
  const sync = await time(() => {
    articles = store.sync(document);
  });
  const read = await time(() => {
    rows = articles.map(store.readRow);
  });
  return { articles, rows, figures: { sync, syncAndRead: sync + read } };
}

/** `JSON.parse` of the document, as the `sync` of the floor. */
export async function parsing({ shape, collect = true, sampling }) {
  const text = toText(blogDocument(shape));
  return sample(async () => {
    if (collect) gc();
    return { sync: await time(() => JSON.parse(text)) };
  }, sampling);
}

/** Syncs into an empty store, then reads the list page. */
export async function loading({ subject, inverses, shape, collect, sampling }) {
  const open = inTurn((await SUBJECTS[subject]()).open);
  const { text, verify } = prepare(blogDocument(shape));
  return sample(async () => {
    const store = open({ inverses });
    const { rows, figures } = await syncAndRead(store, parse(text, collect));
    verify(rows);
    return figures;
  }, sampling);
}

/** The first sync of a process, and the heap that stays after the read once the document is let go. */
export async function starting({ subject, inverses, shape }) {
  const { open } = await SUBJECTS[subject]();
  const { text, verify } = prepare(blogDocument(shape));
  const store = open({ inverses });
  const before = await heapUsed();
  const load = async () => {
    const { articles, rows, figures } = await syncAndRead(store, parse(text));
    verify(rows);
    return { articles, cold: figures.sync };
  };
  const { articles, cold } = await load();
  const heap = (await heapUsed()) - before;
  // Reading again shows that all of it was still there to be counted.
  verify(articles.map(store.readRow));
  return { cold, heap };
}

/** Reads each row under an observer of its own, then syncs again with 1% changed. */
export async function observing({ subject, inverses, shape, sampling }) {
  const open = inTurn((await SUBJECTS[subject]()).open);
  const first = prepare(blogDocument(shape));
  const second = prepare(changeOnePercent(blogDocument(shape)));
  return sample(async () => {
    const store = open({ inverses, observed: true });
    const articles = store.sync(parse(first.text));
    const rows = [];
    let runs = 0;
    let disposers;
    const observe = await time(() => {
      disposers = articles.map((article, index) =>
        store.autorun(() => {
          runs++;
          rows[index] = store.readRow(article);
        }),
      );
    });
    first.verify(rows);

    const changed = parse(second.text);
    const resync = await time(async () => store.sync(changed));
    second.verify(rows);
    for (const dispose of disposers) dispose();
    return { observe, resync, woken: runs - articles.length };
  }, sampling);
}

/** How many rows show something else after the 1% change. */
export function changedRows(shape) {
  const before = expectedRows(blogDocument(shape));
  const after = expectedRows(changeOnePercent(blogDocument(shape)));
  return after.filter((row, index) => checksum(row) !== checksum(before[index])).length;
}
