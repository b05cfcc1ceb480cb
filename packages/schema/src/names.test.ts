import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attr, createFixedRegistry, createRegistry, resource } from './index';

const undeclared = (keyCase) => createRegistry([], keyCase).model('things');
const things = resource('things', {
  street1: attr.string(),
  htmlURL: attr.string(),
  summary: attr.string().key('description'),
  address: attr.object({ postCode: attr.string() }),
});

describe('key case', () => {
  it.each([
    ['snake', 'first_name', 'firstName'],
    ['snake', 'a_b_c', 'aBC'],
    ['snake', 'street_1', 'street1'],
    ['snake', 'htmlURL', 'htmlURL'],
    ['snake', '_private_key', '_privateKey'],
    ['snake', '$ref', '$ref'],
    ['snake', '__proto__', '__proto__'],
    ['snake', 'drupal_internal__nid', 'drupalInternal__nid'],
    ['snake', 'date_émise', 'dateÉmise'],
    ['kebab', 'first-name', 'firstName'],
    ['pascal', 'FirstName', 'firstName'],
    ['pascal', 'HTMLBody', 'htmlBody'],
    ['pascal', 'URL', 'url'],
    ['camel', 'firstName', 'firstName'],
    [undefined, 'first_name', 'first_name'],
  ])('%s reads %s as %s, and writes it back', (keyCase, key, name) => {
    const model = undeclared(keyCase);
    expect(model.nameOf(key)).toBe(name);
    expect(model.keyOf(name)).toBe(key);
  });

  it.each([
    ['snake', 'htmlURL', 'html_url'],
    ['snake', 'rawHTMLBody', 'raw_html_body'],
    ['snake', '_id', '_id'],
    ['kebab', 'line2Text', 'line2-text'],
    ['pascal', 'firstName', 'FirstName'],
  ])('%s writes the unseen %s as %s, and reads it back', (keyCase, name, key) => {
    const model = undeclared(keyCase);
    expect(model.keyOf(name)).toBe(key);
    expect(model.nameOf(key)).toBe(name);
  });

  it('does not let a query in wire spelling rename a field', () => {
    const model = undeclared('snake');
    expect(model.keyOf('first_name')).toBe('first_name');
    expect(model.nameOf('first_name')).toBe('firstName');
  });

  it('round-trips any keys, in any order', () => {
    const key = fc.string({ unit: fc.constantFrom(...'aAb1_-$'), minLength: 1, maxLength: 4 });
    const keyCase = fc.constantFrom('snake', 'kebab', 'camel', 'pascal', undefined);
    const property = fc.property(fc.array(key, { size: 'large' }), keyCase, (keys, keyCase) => {
      const { nameOf, keyOf } = undeclared(keyCase);
      expect(keys.map(nameOf).map(keyOf)).toEqual(keys);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('declared fields', () => {
  it("take the server's spelling over the key case", () => {
    const model = createRegistry([things], 'snake').model('things');
    expect(model.keyOf('street1')).toBe('street1');
    expect(['street_1', 'html_url'].map(model.nameOf)).toEqual(['street1', 'htmlURL']);
    expect(model.keyOf('street1')).toBe('street_1');
  });

  it('keep their own key, even when the wire has a key like their name', () => {
    const model = createRegistry([things], 'snake').model('things');
    expect(['summary', 'description'].map(model.nameOf)).toEqual(['summary_', 'summary']);
    expect(['summary_', 'summary'].map(model.keyOf)).toEqual(['summary', 'description']);
  });

  it('share nothing between registries', () => {
    createRegistry([things], 'snake').model('things').nameOf('street_1');
    expect(createRegistry([things], 'snake').model('things').keyOf('street1')).toBe('street1');
  });

  it("learn nothing from a server's clients", () => {
    const model = createFixedRegistry([things], 'snake').model('things');
    const address = model.fields.get('address');
    model.nameOf('street_1');
    expect(address.decode({ postCode: 'A' }).ok).toBe(false);
    expect(model.keyOf('street1')).toBe('street1');
    expect(address.decode({ post_code: 'A' }).value).toEqual({ postCode: 'A' });
  });
});
