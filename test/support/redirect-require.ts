import Module from 'node:module';

/**
 * Has `require` take other packages in place of some, for the rest of this test file. Aliases and
 * mocks reach only the code that Vite loads, not what one dependency requires of another.
 */
export function redirectRequire(packages: Record<string, string>): void {
  const loader = Module as unknown as { _resolveFilename(...values: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) => {
    const name = String(request).replace(/^[^/]+/, (first) => packages[first] ?? first);
    return resolve.call(loader, name, ...rest);
  };
}
