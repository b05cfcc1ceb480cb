import { DEFAULT_LIMITS, DocumentError, isObject, setOwn, toList } from '@jsonapi-live/document';
import {
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseAllDocuments,
} from 'yaml';
import { explainYaml } from './explain';
import { scanYamlLimits } from './yaml-limits';

/** About how many bytes a value takes besides its text, and a member that `<<` copies. */
const VALUE_BYTES = 8;
const MERGED_BYTES = 32;

/** With its aliases written out, a text may come to this size, and this many times its own besides. */
const FREE_BYTES = 16 * 2 ** 20;
const GROWTH = 20;

/** Reads the one document of a YAML text. Empty ones around it, as after a closing `---`, are none. */
export function readYaml(text: string): unknown {
  try {
    const source = text.replace(/\r\n?/g, '\n');
    scanYamlLimits(source);
    const lineCounter = new LineCounter();
    // The parser's own check for repeated keys takes quadratic time, so `Builder` does that too.
    const options = { merge: true, logLevel: 'error', uniqueKeys: false, lineCounter } as const;
    const documents = parseAllDocuments(source, options);
    const [fault] = documents.flatMap(({ errors }) => errors);
    if (fault) throw fault;
    const builder = new Builder(
      lineCounter,
      Math.min(FREE_BYTES + GROWTH * text.length, DEFAULT_LIMITS.bytes),
    );
    const [first, second] = documents
      .map(({ contents }) => contents)
      .filter((contents) => contents && !(isScalar(contents) && contents.value === null));
    if (second) {
      const problem = `A second YAML document starts at ${builder.placeOf(second)}.`;
      throw new DocumentError(`${problem} Keep one document in each file.`);
    }
    return builder.build(first);
  } catch (error) {
    if (error instanceof DocumentError) throw error;
    throw new DocumentError(explainYaml(text, error as Error));
  }
}

/**
 * Turns nodes into values, in linear time. The parser's own conversion can only limit how often an
 * anchor is used. What does harm is the size that aliases stand for, so that is limited here.
 */
class Builder {
  private readonly anchors = new Map<string, { value: unknown; bytes: number }>();
  /** The size so far, with every alias written out. */
  private bytes = 0;

  constructor(
    private readonly lines: LineCounter,
    private readonly maxBytes: number,
  ) {}

  build(node: unknown): unknown {
    if (isPair(node)) return this.fill({}, [node]);
    if (!isNode(node)) return null;
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor) throw new Error(`The alias at ${this.placeOf(node)} has no anchor before it`);
      this.grow(anchor.bytes, node);
      return anchor.value;
    }
    const value = isScalar(node) ? node.value : isSeq(node) ? [] : {};
    // Set before the members are built, since a recursive schema may refer to its own anchor.
    const anchor = { value, bytes: VALUE_BYTES };
    if (node.anchor) this.anchors.set(node.anchor, anchor);
    const before = this.bytes;
    this.bytes += VALUE_BYTES + (typeof value === 'string' ? value.length : 0);
    if (isMap(node)) this.fill(value as object, node.items);
    if (isSeq(node)) for (const item of node.items) (value as unknown[]).push(this.build(item));
    anchor.bytes = this.bytes - before;
    return value;
  }

  placeOf(node: unknown): string {
    const { line, col } = this.lines.linePos((isNode(node) && node.range?.[0]) || 0);
    return `line ${line}, column ${col}`;
  }

  private fill(object: object, pairs: readonly Pair[]): object {
    const written = new Set<unknown>();
    for (const pair of pairs) {
      const key = this.build(pair.key);
      const value = this.build(pair.value);
      // The parser reads `<<` as a symbol.
      if (typeof key === 'symbol') {
        for (const source of toList(value)) this.merge(object, source, pair.key);
        continue;
      }
      if (written.has(key)) throw new Error(`Map keys must be unique at ${this.placeOf(pair.key)}`);
      written.add(key);
      // A key that is itself a map or a list, as in a template's `{{ name }}`, names nothing.
      if (typeof key !== 'object' || !key) setOwn(object, `${key ?? ''}`, value);
    }
    return object;
  }

  private merge(object: object, source: unknown, at: unknown): void {
    if (!isObject(source)) throw new Error(`The "<<" at ${this.placeOf(at)} takes only maps`);
    const members = Object.entries(source);
    this.grow(members.length * MERGED_BYTES, at);
    for (const [key, value] of members) if (!Object.hasOwn(object, key)) setOwn(object, key, value);
  }

  private grow(bytes: number, at: unknown): void {
    this.bytes += bytes;
    if (this.bytes <= this.maxBytes) return;
    const problem = `With its aliases written out, this YAML passes ${Math.floor(this.maxBytes / 2 ** 20)} MiB`;
    throw new DocumentError(`${problem} at ${this.placeOf(at)}. Use $ref instead.`, '', 'limit');
  }
}
