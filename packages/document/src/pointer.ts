/** The way to a nested value: member names and list positions. */
export type Path = readonly (string | number)[];

/** Writes a path as a JSON pointer (RFC 6901). */
export function toPointer(path: Path): string {
  return path.map((step) => `/${`${step}`.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** Reads a JSON pointer, with or without the leading slash that some servers leave out. */
export function fromPointer(pointer: string): string[] {
  const steps = pointer ? pointer.replace(/^\//, '').split('/') : [];
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}
