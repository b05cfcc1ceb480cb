import { DEFAULT_LIMITS, limitError } from '@jsonapi-live/document';
import { CST, Lexer } from 'yaml';

/**
 * Throws if YAML is past the limit on depth, or on resources in the lists at its top level. The
 * parser keeps hundreds of bytes for each token, so this asks the lexer, which keeps none.
 */
export function scanYamlLimits(text: string): void {
  /** The columns of the block collections that are open. */
  const blocks: number[] = [];
  /** Whether each flow collection that is open is a list. */
  const flows: boolean[] = [];
  let items = 0;
  let column = 0;
  /** The column of the node that a `:` would make a key. */
  let keyColumn: number | undefined;
  let isScalarNext = false;

  const openBlock = (at: number) => {
    while ((blocks.at(-1) ?? -1) > at) blocks.pop();
    if (blocks.at(-1) !== at) blocks.push(at);
    keyColumn = undefined;
  };

  for (const source of new Lexer().lex(text)) {
    // A plain scalar may look like any other token, so the lexer announces it.
    const type: ReturnType<typeof CST.tokenType> = isScalarNext ? null : CST.tokenType(source);
    isScalarNext = type === 'scalar';
    if (isScalarNext || type === 'doc-mode') continue;
    if (type === 'flow-error-end') {
      flows.length = 0;
      continue;
    }
    if (!flows.length) {
      // A list may start in the column of the key that holds it, and is still a level deeper.
      if (type === 'seq-item-ind') openBlock(column + 0.5);
      else if (type === 'explicit-key-ind') openBlock(column);
      else if (type === 'map-value-ind') openBlock(keyColumn ?? column);
      else if (type !== 'space') keyColumn ??= column;
    }
    if (type === 'flow-seq-start' || type === 'flow-map-start') flows.push(source === '[');
    if (type === 'flow-seq-end' || type === 'flow-map-end') flows.pop();

    const depth = blocks.length + flows.length;
    if (depth > DEFAULT_LIMITS.depth) throw limitError(DEFAULT_LIMITS, 'depth');
    const isItem = type === 'seq-item-ind' || (type === 'comma' && flows.at(-1));
    if (isItem && depth < 3 && ++items > DEFAULT_LIMITS.resources) {
      throw limitError(DEFAULT_LIMITS, 'resources');
    }

    const lineStart = source.lastIndexOf('\n') + 1;
    column = (lineStart ? -lineStart : column) + source.length;
    if (lineStart) keyColumn = undefined;
  }
}
