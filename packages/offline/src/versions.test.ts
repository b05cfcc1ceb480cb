import { attr, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { createBrowser } from '../../../test/support/offline';

const notes = resource(
  'notes',
  { title: attr.string(), body: attr.string().optional(), revision: attr.string().readOnly() },
  { version: 'revision' },
);

const note = (attributes, meta) => ({ data: { type: 'notes', id: '1', attributes, meta } });

/**
 * `write` fills a store and only then persists it, so that it writes without having read the disk.
 * `read` gives the note as the next start shows it.
 */
function createDisk() {
  const browser = createBrowser('memory', { resources: [notes], data: {} });
  const fetch = async () => new Response(null, { status: 204 });
  const open = (before) => browser.open({}, { before, fetch });
  return {
    write: async (before) => (await open(before)).offline.close(),
    read: async () => (await open()).store.findAll('notes')[0],
  };
}

describe('two stored copies of a resource with a version attribute', () => {
  it('keep the higher version, and fill its gaps from a lower one that was read later', async () => {
    const disk = createDisk();
    await disk.write((store) => store.sync(note({ title: 'New', revision: '10' }, { at: 10 })));
    await disk.write((store) =>
      store.sync(note({ title: 'Old', body: 'Gap', revision: '9' }, { at: 9 })),
    );
    const stored = await disk.read();
    expect([stored.title, stored.body, stored.revision]).toEqual(['New', 'Gap', '10']);
    expect(stored.getMeta()).toEqual({ at: 10 });
  });

  it('keep the higher version if it was read earlier and stored later', async () => {
    const disk = createDisk();
    await disk.write(async (store) => {
      store.sync(note({ title: 'New', revision: '10' }));
      await disk.write((other) => other.sync(note({ title: 'Old', revision: '9' })));
    });
    expect((await disk.read()).title).toBe('New');
  });

  it.each(['2', '3'])('keep the later one if its version, %s, is not lower', async (revision) => {
    const disk = createDisk();
    await disk.write((store) => store.sync(note({ title: 'First', revision: '2' })));
    await disk.write((store) => store.sync(note({ title: 'Second', revision })));
    expect((await disk.read()).title).toBe('Second');
  });

  it('keep a later save whose answer gave no version', async () => {
    const disk = createDisk();
    await disk.write((store) => store.sync(note({ title: 'Theirs', revision: '2' })));
    await disk.write(async (store) => {
      store.sync(note({ title: 'Old', revision: '1' }));
      await Object.assign(store.findAll('notes')[0], { title: 'Saved' }).save();
    });
    expect((await disk.read()).title).toBe('Saved');
  });
});
