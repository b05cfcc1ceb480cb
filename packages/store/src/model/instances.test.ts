import { attr, codec, createDraft, createHistory, resource } from 'jsonapi-live';
import { describe, expect, it, vi } from 'vitest';
import { res, watch } from '../../../../test/support/documents';
import { answer, scripted } from '../../../../test/support/saving';

const url = codec({ decode: (text: string) => new URL(text), encode: (value) => value.href });
const trimmed = codec({ decode: (text: string) => text, encode: (text) => text.trim() });
const sites = resource('sites', {
  name: attr(trimmed),
  home: attr(url),
  mirrors: attr.array(attr.object({ at: attr(url) })),
});
const [A, B, C] = ['https://a.test/', 'https://b.test/', 'https://c.test/'];

function setUp() {
  const { store, seen } = scripted([answer(204), answer(204)], { resources: [sites] });
  const put = (attributes) => store.sync({ data: res('sites:1', attributes) });
  return { store, seen, put, site: put({ name: 'A', home: A, mirrors: [{ at: A }] }) };
}

describe('an attribute that decodes to an instance of a class', () => {
  it('is dirty only while it would be sent as something else', () => {
    const { site, put } = setUp();
    site.$.update({ home: new URL(A), mirrors: [{ at: new URL(A) }] });
    expect(site.$.isDirty).toBe(false);
    site.$.update({ home: new URL(B), mirrors: [{ at: new URL(B) }] });
    expect(Object.keys(site.$.changes)).toEqual(['home', 'mirrors']);
    put({ home: B, mirrors: [{ at: B }] });
    expect(site.$.isDirty).toBe(false);
  });

  it('conflicts only if the server changed it', () => {
    const { store, site, put } = setUp();
    const draft = createDraft(store);
    draft.edit(site).mirrors.push({ at: new URL(B) });
    site.home = new URL(B);
    put({ home: A });
    expect([site.$.conflicts, draft.hasConflicts]).toEqual([{}, false]);
    put({ home: C });
    expect(site.$.conflicts.home.theirs.href).toBe(C);
    site.$.resolve('home', 'mine');
    expect(site.$.conflicts).toEqual({});
  });

  it('keeps its snapshot and validity through a refresh, and is no change when saved', async () => {
    const { store, site, put } = setUp();
    const snapshots = watch(() => site.$.snapshot);
    site.$.validate();
    put({ home: A, mirrors: [{ at: A }] });
    expect([snapshots.length, site.$.field('home').validity]).toEqual([1, 'valid']);

    site.home = new URL(B);
    const heard = vi.fn();
    store.subscribe(heard);
    await site.save();
    expect(heard).not.toHaveBeenCalled();
  });

  it('is undone to a clean record, and undone after a save', async () => {
    const { store, site } = setUp();
    const history = createHistory(store);
    site.home = new URL(B);
    history.undo();
    expect([site.home.href, site.$.isDirty]).toEqual([A, false]);
    history.redo();
    await site.save();
    history.undo();
    expect([site.home.href, site.$.isDirty]).toEqual([A, true]);
  });

  it('is saved after it was changed and assigned back', async () => {
    const { site, seen } = setUp();
    const { home } = site;
    home.pathname = '/x';
    site.home = home;
    await site.save();
    expect(seen[0].body.data.attributes).toEqual({ home: `${A}x` });
  });
});

it('keeps an edit to plain data that its codec would encode as the old value', () => {
  const { site } = setUp();
  site.name = 'A ';
  expect([site.name, site.$.isDirty]).toEqual(['A ', true]);
});
