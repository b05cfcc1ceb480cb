import { expect, it } from 'vitest';
import { cli, saveFiles } from '../../../../test/support/cli';

const person = (id) => ({ type: 'people', id });
const article = (id, author) => ({
  type: 'articles',
  id,
  attributes: { title: 'Notes' },
  relationships: { author: { data: person(author) }, tags: { data: [] }, comments: { links: {} } },
});
const document = { data: [article('1', 1), article('2', '2')], included: [person('1')] };

it('lists types, relationships and unresolved references', async () => {
  expect((await cli(['inspect'], document)).stdout).toBe(`3 resources of 2 types

articles: 2 primary, 0 included
  attributes: title
  author: to-one -> people (2 references, 1 unresolved)
  comments: no linkage
  tags: to-many, empty

people: 0 primary, 1 included

1 unresolved reference
  articles/2 author -> people/2
`);
});

it('takes several documents together, and counts each resource once', async () => {
  const files = saveFiles({ a: document, b: { data: person('2'), included: [article('2', '2')] } });
  expect(JSON.parse((await cli(['inspect', '--json', ...files])).stdout)).toMatchObject({
    types: [
      { type: 'articles', primary: 2, included: 0, relationships: [{ references: 2 }, {}, {}] },
      { type: 'people', primary: 1, included: 1 },
    ],
    unresolved: [],
  });
});

it('draws a Mermaid diagram', async () => {
  expect((await cli(['inspect', '--mermaid'], document)).stdout).toBe(`flowchart LR
  t0["articles (2)<br>title"]
  t1["people (1)"]
  t0 -.->|"author (to-one, 1 unresolved)"| t1
`);
});

it('keeps names as text in a diagram', async () => {
  const name = '"]\nclick t0 <b>`**_x_**`%%{|#;$$ first_name';
  const data = {
    type: name,
    id: '1',
    relationships: { [name]: { data: { type: name, id: '1' } } },
  };
  const { stdout } = await cli(['inspect', '--mermaid'], { data });
  const [, type, field] =
    /^.*\n {2}t0\["([\w#;]+) \(1\)"]\n.*\|"([\w#;]+) \(to-one\)"\| t0\n$/.exec(stdout);
  expect(field).toBe(type);
  expect(type.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))).toBe(name);
});

it.each([
  [{ errors: [{ title: 'Gone' }] }, 'holds errors: Gone'],
  [{ data: [{ type: 'a' }] }, '/data/0 has no "id"'],
  [JSON.stringify('{"data":null}'), 'not an object'],
])('says why %j cannot be inspected', async (input, message) => {
  const stderr = expect.stringContaining(message);
  expect(await cli(['inspect'], input)).toMatchObject({ exitCode: 3, stderr });
});
