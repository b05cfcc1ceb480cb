import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const environmentOf = ({ moduleId }: TestSpecification) =>
  readFileSync(moduleId, 'utf8').match(/@vitest-environment (\S+)/)?.[1] ?? 'node';

/**
 * Keeps files of one project and environment together. Vitest ends a worker, and loses every module
 * that it has loaded, whenever the next file needs another of either.
 *
 * Within such a group the slowest files go first, or `SHUFFLE=<seed>` picks the order.
 */
export class GroupingSequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const seed = process.env.SHUFFLE;
    const drawFor = ({ moduleId }: TestSpecification) =>
      createHash('sha256')
        .update(`${seed} ${relative(this.ctx.config.root, moduleId)}`)
        .digest('hex');
    const ordered = seed ? sortBy(files, drawFor) : await super.sort(files);
    return sortBy(ordered, (file) => `${file.project.name} ${environmentOf(file)}`);
  }
}

function sortBy<T>(items: T[], keyOf: (item: T) => string): T[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => a.key.localeCompare(b.key))
    .map(({ item }) => item);
}
