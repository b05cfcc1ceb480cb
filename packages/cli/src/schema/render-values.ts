import type { Value } from './api';
import { block, literal, property } from './literals';
import { memberNamer } from './names';

/** Code of this length that several attributes have is written once, as a constant. */
const SHARED_LENGTH = 300;

/** Writes the code of attributes. `count` must see every one of them before any is written. */
export class ValueWriter {
  /** The declarations of what is shared, each after those that it uses. */
  readonly declarations: string[] = [];
  private readonly uses = new Map<string, number>();
  private readonly constants = new Map<string, string>();
  private readonly written = new WeakMap<object, string>();

  constructor(
    private readonly keyOf: (name: string) => string,
    private readonly constantOf: (text: string) => string,
  ) {}

  count(value: Value): void {
    const code = this.inFull(value);
    if (code.length < SHARED_LENGTH) return;
    const uses = this.uses.get(code) ?? 0;
    this.uses.set(code, uses + 1);
    if (uses) return;
    if (value.kind === 'array') this.count(value.item);
    if (value.kind === 'object') for (const member of value.members.values()) this.count(member);
  }

  /** The code of the attribute or member under `key`. */
  write(value: Value, key: string): string {
    const code = this.inFull(value);
    const own = () => this.kind(value, (inner, innerKey) => this.write(inner, innerKey ?? key));
    if ((this.uses.get(code) ?? 0) < 2) return own() + traitsOf(value);
    if (!this.constants.has(code)) {
      const definition = own();
      const name = this.constantOf(`${key} value`);
      this.constants.set(code, name);
      this.declarations.push(`const ${name} = ${definition};`);
    }
    return this.constants.get(code) + traitsOf(value);
  }

  /** A line of an object, which names its key where the key case would not give it. */
  member(name: string, key: string, code: string): string {
    return `${property(name)}: ${code}${this.keyOf(name) === key ? '' : `.key(${literal(key)})`},`;
  }

  /** The code with no constant in it, by which equal values are told. */
  private inFull(value: Value): string {
    const identity = value.kind === 'object' ? value.members : value;
    const code =
      this.written.get(identity) ??
      this.kind(value, (inner) => this.inFull(inner) + traitsOf(inner));
    this.written.set(identity, code);
    return code;
  }

  private kind(value: Value, write: (inner: Value, key?: string) => string): string {
    if (value.kind === 'enum') return `attr.enum([${value.values.map(literal).join(', ')}])`;
    if (value.kind === 'array') return `attr.array(${write(value.item)})`;
    if (value.kind !== 'object') return `attr.${value.kind === 'unknown' ? 'json' : value.kind}()`;
    const nameOf = memberNamer();
    const lines = [...value.members].map(([key, item]) =>
      this.member(nameOf(key), key, write(item, key)),
    );
    return lines.length ? `attr.object(${block(lines)})` : 'attr.json()';
  }
}

function traitsOf(value: Value): string {
  const direction = value.readOnly ? 'readOnly' : 'writeOnly';
  const traits = (['nullable', 'optional', direction] as const).filter((trait) => value[trait]);
  return traits.map((trait) => `.${trait}()`).join('');
}
