// Control characters drive terminals, and the rest break or reorder lines.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufeff]/gu;

/**
 * One line that a terminal or a log shows as it is. Inside a JSON or TypeScript string it means the
 * same, and a second call changes nothing.
 */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
