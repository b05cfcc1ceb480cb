import { expect, it } from 'vitest';
import { startFortune } from '../../test/support/fortune';
import { tour } from './tour';

it('shows each step of the main job against a real server', async () => {
  const server = await startFortune();
  const lines = [];
  await tour(server.baseUrl, (line) => lines.push(line.trim())).finally(server.close);

  expect(lines.filter((line) => /^(>|PATCH|POST|DELETE|Validation)/.test(line))).toEqual([
    '> "Notes on the Analytical Engine" by person 1, not loaded yet',
    '> "Notes on the Analytical Engine" by Ada Lovelace',
    '> "Sketch of the Analytical Engine, with notes by the translator" by Ada Lovelace',
    'ValidationError: articles "1" is not valid: title is too long',
    '> "Sketch of the Analytical Engine" by Ada Lovelace',
    'PATCH /articles/1 204',
    '> tagged "engines"',
    'POST /tags 201',
    'POST /articles/1/relationships/tags 204',
    '> 3 on the page, 2 by its author',
    'DELETE /articles/1 204',
    '> 2 on the page, 1 by its author',
  ]);
});
