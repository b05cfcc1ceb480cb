// @vitest-environment happy-dom
import { Collection, readStateScript, toStateScript } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';

function storeWith(text: string) {
  const store = new Collection();
  store.sync({ data: { type: 'notes', id: '1', attributes: { text } } });
  return store;
}

describe('the state script', () => {
  it.each(['</script><b>bold</b>', '<!--<script>', "$& $` $'", '&amp; "\\', '\u2028\0\ud800'])(
    'keeps %j as text, in the state and in the id',
    (text) => {
      const id = text.replace(/[^ -~]/g, '');
      const script = toStateScript(storeWith(text).dehydrate(), id);
      document.body.innerHTML = '<p></p>STATE<p></p>'.replace('STATE', script);
      expect([...document.body.children].map((each) => each.localName).join()).toBe('p,script,p');
      const store = new Collection();
      store.hydrate(readStateScript(id));
      expect(store.find('notes', '1').text).toBe(text);
    },
  );

  it('is not mistaken for another element with its id', () => {
    document.body.innerHTML = '<p id="jsonapi-live-state">{"version":1}</p>';
    expect(readStateScript()).toBeUndefined();
  });

  it('never overwrites newer data or an edit', () => {
    document.body.innerHTML = toStateScript(storeWith('old').dehydrate());
    const [edited, newer] = [storeWith('new'), storeWith('new')];
    edited.find('notes', '1').text = 'edited';
    for (const store of [edited, newer]) store.hydrate(readStateScript());
    expect([edited, newer].map((store) => store.find('notes', '1').text)).toEqual([
      'edited',
      'new',
    ]);
  });

  it('refuses what is no state, a script that is cut short, and another format', () => {
    const state = storeWith('text').dehydrate();
    expect(() => toStateScript(new Collection())).toThrow('takes the state from dehydrate()');
    document.body.innerHTML = toStateScript(state).replace('}<', '<');
    expect(readStateScript).toThrow('holds no JSON');
    document.body.innerHTML = toStateScript({ ...state, version: state.version + 1 });
    expect(() => new Collection().hydrate(readStateScript())).toThrow('format');
  });
});
