import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { validate } from './index';

const folder = fileURLToPath(new URL('../../../../../shared/jsonapi-spec/tests', import.meta.url));

function kindOf(file) {
  if (file.startsWith('response')) return 'response';
  if (file.includes('create')) return 'create';
  return /^request.relationship/.test(file) ? 'relationship' : 'update';
}

it("agrees with the specification's own 1.0 test documents, and on where the fault is", (test) => {
  test.skip(!existsSync(folder), `${folder} is absent`);
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.json'));
  expect(files).toHaveLength(94);
  for (const file of files) {
    const document = JSON.parse(readFileSync(join(folder, file), 'utf8'));
    const faults = validate(document, { kind: kindOf(file), version: '1.0' });
    const pointers = faults.map(({ source }) => source.pointer);
    if (!file.includes('invalid')) {
      expect(faults, file).toEqual([]);
      continue;
    }
    expect(faults, file).not.toEqual([]);
    for (const { source } of document.meta?.['errors-present-in-document'] ?? []) {
      const isFound = pointers.some((pointer) => `${pointer}/`.startsWith(source.pointer));
      expect(isFound, `${file}: ${source.pointer} in ${pointers}`).toBe(true);
    }
  }
});
