import { ensure } from '../maps';
import type { Api } from './api';
import type { Endpoint } from './endpoints';

/** Finds where each type lives: the path that most of its endpoints share, else the shortest. */
export function readPaths(
  api: Api,
  endpoints: readonly Endpoint[],
  typesOf: (endpoint: Endpoint) => string[],
): void {
  const homes = new Map<string, string[]>();
  for (const endpoint of endpoints) {
    if (endpoint.home === undefined) continue;
    const [type, ...others] = new Set(typesOf(endpoint));
    if (type !== undefined && !others.length) ensure(homes, type, () => []).push(endpoint.home);
  }
  for (const [type, paths] of homes) {
    const votes = (path: string) => paths.filter((each) => each === path).length;
    const known = api.types.get(type);
    if (known) [known.path] = [...paths].sort((a, b) => votes(b) - votes(a) || a.length - b.length);
  }
}
