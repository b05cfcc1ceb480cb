/** Whatever a program threw, as text. Not every value has any, such as an object with no prototype. */
export function textOf(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return 'an object';
  }
}
