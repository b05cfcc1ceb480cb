import { attr, codec, hasMany, hasOne, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { createBrowser, statuses } from '../../../../test/support/offline';

const FIELDS = { price: attr.integer(), next: hasOne('items') };
const inUnits = codec({ decode: (cents) => cents / 100, encode: (units) => units * 100 });

/** One version of an app queues an edit, and the next, with other fields, finds it. */
async function upgrade(fields, edit, first = [resource('items', FIELDS)]) {
  const data = { items: ['1', '2'].map((id) => ({ id, price: 100 })) };
  const browser = createBrowser('memory', { resources: [resource('items', FIELDS)], data });
  const old = await browser.open({}, { resources: first, locking: true });
  const item = (await old.store.fetch('items', '1')).data;
  browser.setOnline(false);
  await Object.assign(item, edit).save();
  await old.offline.close();
  browser.setOnline(true);
  const open = async () => {
    const tab = await browser.open({}, { resources: [resource('items', fields)], locking: true });
    await tab.offline.flush();
    return { ...tab, browser, item: tab.store.find('items', '1') };
  };
  return { ...(await open()), open };
}

describe('in the next version of an app, a queued write', () => {
  it.each([
    ['has a codec', { price: attr(inUnits) }, { price: 2.5 }],
    ['has another name', { cost: attr.integer().key('price') }, { cost: 250 }],
    ['has left the schema', {}, { price: 250 }],
  ])('sends the same value for a field that %s', async (_, fields, shown) => {
    for (const first of [undefined, []]) {
      const { browser, offline, item } = await upgrade(fields, { price: 250 }, first);
      expect([browser.server.find('items', '1').price, offline.pending]).toEqual([250, []]);
      expect(item).toMatchObject(shown);
    }
  });

  it.each([
    ['read-only', { price: attr.integer().readOnly() }, { price: 250 }, { price: 250 }],
    [
      'a to-many',
      { next: hasMany('items') },
      { nextId: '2' },
      { next: { type: 'items', id: '2' } },
    ],
  ])(
    'is refused, and stays within reach, where its field is %s',
    async (_, fields, edit, changes) => {
      const first = await upgrade(fields, edit);
      await first.item.$.reload();
      await first.offline.close();
      const { browser, offline } = await first.open();
      expect([statuses(offline), offline.pending[0].changes]).toEqual([
        ['update refused'],
        changes,
      ]);
      await offline.pending[0].discard();
      expect([offline.pending, browser.writes()]).toEqual([[], []]);
    },
  );
});
